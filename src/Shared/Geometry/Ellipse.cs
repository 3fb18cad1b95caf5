namespace EitCluster.Geometry;

/// <summary>An ellipse whose semi-axis A points <paramref name="AngleDegrees"/> counter-clockwise from +x.</summary>
internal sealed record Ellipse(Point Center, double SemiAxisA, double SemiAxisB, double AngleDegrees) : FlatShape
{
    public override double Area => Math.PI * SemiAxisA * SemiAxisB;

    public override Point Centroid => Center;

    public override Box Bounds
    {
        get
        {
            var reach = new Point(double.Hypot(U.X, V.X), double.Hypot(U.Y, V.Y));
            return new Box(Center - reach, Center + reach);
        }
    }

    private Point U => SemiAxisA * Point.AtDegrees(AngleDegrees);

    private Point V => SemiAxisB * Point.AtDegrees(AngleDegrees).Perpendicular;

    public override bool Contains(Point point)
    {
        (Point axis, Point offset) = (Point.AtDegrees(AngleDegrees), point - Center);
        return new Point(axis.Dot(offset) / SemiAxisA, axis.Cross(offset) / SemiAxisB).LengthSquared <= 1;
    }

    public override Curve[][] Rings() => [[Quarter(U, V), Quarter(V, -U), Quarter(-U, -V), Quarter(-V, U)]];

    public override FlatShape In(Frame frame) =>
        new Ellipse(frame.Local(Center), frame.Local(SemiAxisA), frame.Local(SemiAxisB), AngleDegrees);

    private EllipseQuarter Quarter(Point from, Point to) => new(Center, from, to);
}
