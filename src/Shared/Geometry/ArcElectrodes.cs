namespace EitCluster.Geometry;

/// <summary>Electrodes of one width on a flat boundary. Angles are seen from the domain's centroid.</summary>
internal sealed record ArcElectrodes(double[] AnglesDegrees, double WidthDegrees, double ContactImpedance)
    : Electrodes(ContactImpedance)
{
    public override int Count => AnglesDegrees.Length;

    /// <summary>Each electrode covers the boundary counter-clockwise from one point to the other.</summary>
    public (Point From, Point To)[] Ends(Shape domain) =>
        [.. AnglesDegrees.Select(a => (Place(domain, a - WidthDegrees / 2), Place(domain, a + WidthDegrees / 2)))];

    /// <summary>Each electrode as a polyline along the boundary, round any corners, for drawing.</summary>
    public override Point[][] Traces(Shape domain)
    {
        Point[] ring = ((FlatShape)domain).Outlines()[0];
        var sides = Segment.Ring(ring);
        int SideOf(Point end) => Enumerable.Range(0, sides.Length).MinBy(i => sides[i].DistanceTo(end));
        return Array.ConvertAll<(Point From, Point To), Point[]>(Ends(domain), ends =>
        {
            int first = SideOf(ends.From), corners = (SideOf(ends.To) - first + ring.Length) % ring.Length;
            return [ends.From, .. Enumerable.Range(first, corners).Select(i => ring[(i + 1) % ring.Length]), ends.To];
        });
    }

    public override Point[] Centers(Shape domain) => [.. AnglesDegrees.Select(angle => Place(domain, angle))];

    private static Point Place(Shape domain, double degrees) =>
        ((FlatShape)domain).OutlineAt(degrees) ?? throw new InputException(
            $"electrodes: seen from the domain's centroid {domain.Centroid}, there is no boundary at {degrees:G6}°. "
            + "Move that electrode, or use a domain that holds its own centroid.");
}
