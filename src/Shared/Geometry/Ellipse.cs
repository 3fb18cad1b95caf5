namespace EitCluster.Geometry;

/// <summary>An ellipse whose semi-axis A points <paramref name="AngleDegrees"/> counter-clockwise from +x.</summary>
internal sealed record Ellipse(Point Center, double SemiAxisA, double SemiAxisB, double AngleDegrees) : Shape
{
    public override double Area => Math.PI * SemiAxisA * SemiAxisB;

    public override Point Centroid => Center;

    private Oval Outline => new(Center, Point.AtDegrees(AngleDegrees), SemiAxisA, SemiAxisB);

    public override bool Contains(Point point)
    {
        (Point axis, Point offset) = (Point.AtDegrees(AngleDegrees), point - Center);
        return new Point(axis.Dot(offset) / SemiAxisA, axis.Cross(offset) / SemiAxisB).LengthSquared <= 1;
    }

    public override Curve[][] Rings() => [[Outline]];

    public override Shape InFrame(Point origin, double unit) =>
        new Ellipse((Center - origin) / unit, SemiAxisA / unit, SemiAxisB / unit, AngleDegrees);

    public override double DistanceToOutline(Point point) => Outline.DistanceTo(point);
}
