using EitCluster.Geometry;

namespace EitCluster.Fitting;

/// <summary>Other ways to read the same stuff as inclusions, from their geometry alone.</summary>
internal static class Proposals
{
    private const int OutlinePoints = 48;

    /// <summary>An inclusion is tried as two from this ratio of its length to the diameter of an equal disk.</summary>
    private const double Elongated = 1.2;

    /// <summary>Neighbours of one sign, as one outline round both.</summary>
    public static IEnumerable<Inclusion[]> Joined(Inclusion[] all) =>
        from i in Enumerable.Range(0, all.Length)
        from j in Enumerable.Range(0, i)
        where all[i].Sign == all[j].Sign
        let joined = Join(all[i], all[j])
        where joined is not null
        select (Inclusion[])[.. all.Where((_, k) => k != i && k != j), joined];

    /// <summary>
    /// Each inclusion as two disks along its longest axis, the most elongated first. Two objects that were taken for
    /// one seem large and faint, so the disks are made stronger, with the same dipole moment between them.
    /// </summary>
    public static IEnumerable<Inclusion[]> Split(Inclusion[] all) =>
        from inclusion in all
        let outline = inclusion.Outline(OutlinePoints)
        let start = outline.MaxBy(point => point.DistanceTo(inclusion.Center))
        let end = outline.MaxBy(point => point.DistanceTo(start))
        let half = Math.Sqrt(new Polygon(outline).Area / Math.Tau)
        let elongation = start.DistanceTo(end) / (2 * Math.Sqrt(2) * half)
        where elongation > Elongated
        orderby elongation descending
        let faint = inclusion.TypicalContrast
        let strong = inclusion.Sign * Math.Min(0.9, 3 * Math.Abs(faint))
        let shrinkage = Math.Sqrt(BoundedContrast.Polarisability(faint) / BoundedContrast.Polarisability(strong))
        let radius = half * Math.Min(0.9, shrinkage)
        let inwards = 0.8 * half / start.DistanceTo(end) * (end - start)
        select (Inclusion[])
        [
            .. all.Where(other => !ReferenceEquals(other, inclusion)),
            Inclusion.Round(new Disk(start + inwards, radius), strong),
            Inclusion.Round(new Disk(end - inwards, radius), strong),
        ];

    private static Inclusion? Join(Inclusion a, Inclusion b)
    {
        (Polygon first, Polygon second) = (new(a.Outline(OutlinePoints)), new(b.Outline(OutlinePoints)));
        double gap = first.Vertices.Min(point => second.Contains(point) ? 0 : second.DistanceToOutline(point));
        if (gap > (a.Radius + b.Radius) / 2)
            return null;

        // Walk round each outline, leaving out the part that faces the other or lies inside it.
        static IEnumerable<Point> FarSide(Polygon own, Polygon other, double reach)
        {
            Point[] points = own.Vertices;
            int nearest = Enumerable.Range(0, points.Length).MinBy(k => points[k].DistanceTo(other.Centroid));
            return points.Skip(nearest).Concat(points.Take(nearest))
                .Where(point => !other.Contains(point) && other.DistanceToOutline(point) > reach);
        }

        double reach = gap + Math.Min(a.Radius, b.Radius) / 4;
        Point[] round = [.. FarSide(first, second, reach), .. FarSide(second, first, reach)];
        double contrast =
            (first.Area * a.TypicalContrast + second.Area * b.TypicalContrast) / (first.Area + second.Area);
        return round.Length >= 3 && new Polygon(round).SignedArea > 0 ? Inclusion.Along(round, contrast) : null;
    }
}
