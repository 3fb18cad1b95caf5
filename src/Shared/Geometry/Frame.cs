namespace EitCluster.Geometry;

/// <summary>
/// Coordinates in which a domain fills [−1, 1]² or [−1, 1]³. They are rounded to twelve places, so that a layout gives
/// the same numbers, and so the same mesh, in whatever unit it was written.
/// </summary>
internal sealed record Frame(Point Origin, double Unit)
{
    public static Frame Of(Shape domain) => new(domain.Bounds.Center, domain.Bounds.Extent / 2);

    public double Local(double length) => Math.Round(length / Unit, 12);

    public Point Local(Point point) =>
        new(Local(point.X - Origin.X), Local(point.Y - Origin.Y), Local(point.Z - Origin.Z));

    public Point Global(Point point) => Origin + Unit * point;
}
