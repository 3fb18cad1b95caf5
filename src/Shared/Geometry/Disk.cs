namespace EitCluster.Geometry;

internal sealed record Disk(Point Center, double Radius) : FlatShape
{
    public static Disk Unit { get; } = new(default, 1);

    public override double Area => Math.PI * Radius * Radius;

    public override Point Centroid => Center;

    public override Box Bounds => new(Center - new Point(Radius, Radius), Center + new Point(Radius, Radius));

    public override bool Contains(Point point) => (point - Center).LengthSquared <= Radius * Radius;

    public override Curve[][] Rings() => [[new Arc(Center, Radius, 0, 360)]];

    public override FlatShape In(Frame frame) => new Disk(frame.Local(Center), frame.Local(Radius));

    public override double DistanceToOutline(Point point) => Math.Abs(point.DistanceTo(Center) - Radius);
}
