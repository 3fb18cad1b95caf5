namespace EitCluster.Geometry;

/// <summary>Electrodes of one width on the boundary. Angles are seen from the domain's centroid.</summary>
internal sealed record Electrodes(double[] AnglesDegrees, double WidthDegrees, double ContactImpedance)
{
    public int Count => AnglesDegrees.Length;

    /// <summary>Each electrode covers the boundary counter-clockwise from one point to the other.</summary>
    public (Point From, Point To)[] Ends(Shape domain) =>
        [.. AnglesDegrees.Select(a => (Place(domain, a - WidthDegrees / 2), Place(domain, a + WidthDegrees / 2)))];

    public Point[] Centers(Shape domain) => [.. AnglesDegrees.Select(angle => Place(domain, angle))];

    private static Point Place(Shape domain, double degrees) =>
        domain.OutlineAt(degrees) ?? throw new InputException(
            $"electrodes: seen from the domain's centroid {domain.Centroid}, there is no boundary at {degrees:G6}°. "
            + "Move that electrode, or use a domain that holds its own centroid.");
}
