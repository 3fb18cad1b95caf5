using EitCluster.Geometry;

namespace EitCluster.Solids;

internal sealed record Ball(Point Center, double Radius) : Primitive
{
    public static Ball Unit { get; } = new(default, 1);

    public override double Measure => 4 * Math.PI / 3 * Radius * Radius * Radius;

    public override Point Centroid => Center;

    public override Box Bounds => Box.Around(Center, Radius);

    public override double Thickness => 2 * Radius;

    public override bool Contains(Point point) => (point - Center).LengthSquared <= Radius * Radius;

    public override SurfacePoint Nearest(Point point)
    {
        Point normal = point == Center ? Point.Along(0) : (point - Center) / point.DistanceTo(Center);
        return new SurfacePoint(Center + Radius * normal, normal);
    }

    public override Face[] Faces() => [new Quadric(this, new Point(1, 1, 1) * Radius, Ellipsoid.Turned(default))];

    public override Primitive In(Frame frame) => new Ball(frame.Local(Center), frame.Local(Radius));
}
