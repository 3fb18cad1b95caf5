using EitCluster.Geometry;

namespace EitCluster.Fitting;

/// <summary>Other ways to read the same stuff as inclusions, from their geometry alone.</summary>
internal static class Proposals
{
    /// <summary>The radius under which data show nothing of an inclusion's shape.</summary>
    public const double Speck = 0.11;

    /// <summary>An inclusion is tried as two from this ratio of its length to the diameter of a round one.</summary>
    private const double Elongated = 1.2;

    /// <summary>No data show a hole in an inclusion of less than this radius.</summary>
    private const double Roomy = 0.3;

    private const double Crumpled = 0.75;

    /// <summary>Each outline that has shrunk by crumpling, as a round one of its measure.</summary>
    public static IEnumerable<Inclusion[]> Rounded(Inclusion[] all) =>
        from inclusion in all
        let outline = inclusion.Outline()
        where !inclusion.IsHole && outline.Measure > 0 && outline.Radius < Crumpled * inclusion.Radius
        select (Inclusion[])
        [
            .. all.Where(other => !ReferenceEquals(other, inclusion)),
            Inclusion.Round(inclusion.Dimension, outline.Centroid, outline.Radius, inclusion.TypicalContrast),
        ];

    /// <summary>Neighbours of one sign, as one outline round both.</summary>
    public static IEnumerable<Inclusion[]> Joined(Inclusion[] all) =>
        from i in Enumerable.Range(0, all.Length)
        from j in Enumerable.Range(0, i)
        where all[i].Sign * all[j].Sign > 0
        let joined = Join(all[i], all[j])
        where joined is not null
        select (Inclusion[])[.. all.Where((_, k) => k != i && k != j), joined];

    /// <summary>
    /// Each inclusion as two round ones along its longest axis, the most elongated first. Two objects that were taken
    /// for one seem large and faint, so the two are made stronger, with the same dipole moment between them.
    /// </summary>
    public static IEnumerable<Inclusion[]> Split(Inclusion[] all) =>
        from inclusion in all
        let d = inclusion.Dimension
        let outline = inclusion.Outline()
        let start = outline.Places.MaxBy(point => point.DistanceTo(inclusion.Center))
        let end = outline.Places.MaxBy(point => point.DistanceTo(start))
        let half = outline.Radius / Math.Pow(2, 1.0 / d)
        let elongation = start.DistanceTo(end) / (2 * outline.Radius)
        where elongation > Elongated && !inclusion.IsHole
        orderby elongation descending
        let faint = inclusion.TypicalContrast
        let strong = inclusion.Sign * Math.Min(0.9, 3 * Math.Abs(faint))
        let shrinkage = BoundedContrast.Polarisability(faint, d) / BoundedContrast.Polarisability(strong, d)
        let radius = half * Math.Min(0.9, Math.Pow(shrinkage, 1.0 / d))
        let inwards = 0.8 * half / start.DistanceTo(end) * (end - start)
        select (Inclusion[])
        [
            .. all.Where(other => !ReferenceEquals(other, inclusion)),
            Inclusion.Round(d, start + inwards, radius, strong),
            Inclusion.Round(d, end - inwards, radius, strong),
        ];

    /// <summary>
    /// The specks of each sign as one large, faint inclusion round them all, with their dipole moment. A descent does
    /// not get from the one reading to the other.
    /// </summary>
    public static IEnumerable<Inclusion[]> Gathered(Inclusion[] all) =>
        from inclusion in all
        where !inclusion.IsHole && inclusion.Radius < Speck
        group inclusion by inclusion.Sign into specks
        let d = specks.First().Dimension
        let moments = specks.Select(s => Math.Pow(s.Radius, d) * BoundedContrast.Polarisability(s.TypicalContrast, d))
        let center = specks.Zip(moments, (speck, m) => m / moments.Sum() * speck.Center).Aggregate((a, b) => a + b)
        let radius = Math.Max(Roomy, 1.3 * specks.Max(speck => speck.Center.DistanceTo(center)))
        select (Inclusion[])
        [
            .. all.Except(specks),
            Inclusion.Round(d, center, radius, d * moments.Sum() / Math.Pow(radius, d)) with { IsFaint = true },
        ];

    /// <summary>A lining along the wall of a flat body, in place of all else.</summary>
    public static Inclusion[] Lining(Polygon wall, int sign)
    {
        Inclusion whole = Sketches.Along(wall.Vertices, 0.6 * sign);
        return [whole.Changed(whole.LogRadius, -0.05), whole.Changed(whole.LogRadius, -0.35) with { Sign = 0 }];
    }

    /// <summary>
    /// Each large inclusion as a shell, stronger to make up for its hole, unless there is a hole in it.
    /// </summary>
    public static IEnumerable<Inclusion[]> Hollowed(Inclusion[] all) =>
        from inclusion in all
        where !inclusion.IsHole && inclusion.Radius > Roomy
        where !all.Any(other => other.IsHole && other.Center.DistanceTo(inclusion.Center) < inclusion.Radius)
        select (Inclusion[])
        [
            .. all.Where(other => !ReferenceEquals(other, inclusion)),
            inclusion.Changed(inclusion.OutlineParameters, 0.3),
            inclusion.Changed(inclusion.LogRadius, Math.Log(0.55)) with { Sign = 0 },
        ];

    private static Inclusion? Join(Inclusion a, Inclusion b)
    {
        (SampledOutline first, SampledOutline second) = (a.Outline(), b.Outline());
        double gap = Math.Max(0, first.Places.Min(point => point.DistanceTo(second.Places[second.Above(point).Nearest])
            * Math.Sign(second.Above(point).Height)));
        if (gap > (a.Radius + b.Radius) / 2 || first.Measure <= 0 || second.Measure <= 0)
            return null;

        double contrast =
            (first.Measure * a.TypicalContrast + second.Measure * b.TypicalContrast) / (first.Measure + second.Measure);
        return a.Dimension == 3
            ? Sketches.Ellipsoid([.. Lumps(first), .. Lumps(second)], contrast)
            : Round(new Polygon(first.Places), new Polygon(second.Places), gap + Math.Min(a.Radius, b.Radius) / 4,
                contrast);
    }

    /// <summary>A cone has the moment of inertia of a lump at √(3/5) of its height.</summary>
    private static IEnumerable<(Point, double)> Lumps(SampledOutline solid) =>
        solid.Cones(solid.Centroid).Select(cone => (solid.Centroid + Math.Sqrt(0.6) * cone.Offset, cone.Measure));

    private static Inclusion? Round(Polygon first, Polygon second, double reach, double contrast)
    {
        // Walk round each outline, leaving out the part that faces the other or lies inside it.
        static IEnumerable<Point> FarSide(Polygon own, Polygon other, double reach)
        {
            Point[] points = own.Vertices;
            int nearest = Enumerable.Range(0, points.Length).MinBy(k => points[k].DistanceTo(other.Centroid));
            return points.Skip(nearest).Concat(points.Take(nearest))
                .Where(point => !other.Contains(point) && other.DistanceToOutline(point) > reach);
        }

        Point[] round = [.. FarSide(first, second, reach), .. FarSide(second, first, reach)];
        return round.Length >= 3 && new Polygon(round).SignedArea > 0 ? Sketches.Along(round, contrast) : null;
    }
}
