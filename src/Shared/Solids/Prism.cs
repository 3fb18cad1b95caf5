using EitCluster.Geometry;

namespace EitCluster.Solids;

/// <summary>A flat shape between two heights. That of a rectangle is a box, and that of a disk a cylinder.</summary>
internal sealed record Prism(FlatShape Base, double Bottom, double Top) : Primitive
{
    public override double Measure => Base.Area * (Top - Bottom);

    public override Point Centroid => Base.Centroid with { Z = (Bottom + Top) / 2 };

    public override Box Bounds => new(Base.Bounds.Min with { Z = Bottom }, Base.Bounds.Max with { Z = Top });

    public override double Thickness => Math.Min(Top - Bottom, Drawing.Thickness(Base));

    public static Prism Cuboid(Point min, Point max) =>
        new(new Rectangle(min with { Z = 0 }, max with { Z = 0 }), min.Z, max.Z);

    public override bool Contains(Point point) =>
        point.Z >= Bottom && point.Z <= Top && Base.Contains(point with { Z = 0 });

    /// <summary>On the rim, it is the wall's.</summary>
    public override SurfacePoint Nearest(Point point)
    {
        SurfacePoint wall = Walls().Select(face => face.Nearest(point)).MinBy(foot => foot.Place.DistanceTo(point));
        bool upper = point.Z > (Bottom + Top) / 2;
        Point cap = point with { Z = upper ? Top : Bottom };
        return cap.DistanceTo(point) < wall.Place.DistanceTo(point) - 1e-12 * (Top - Bottom)
            && Base.Contains(point with { Z = 0 })
                ? new SurfacePoint(cap, new Point(0, 0, upper ? 1 : -1))
                : wall;
    }

    public override double DistanceToOutline(Point point)
    {
        Point flat = point with { Z = 0 };
        double aside = Base.Contains(flat) ? -Base.DistanceToOutline(flat) : Base.DistanceToOutline(flat);
        double beyond = Math.Max(Bottom - point.Z, point.Z - Top);
        return aside > 0 && beyond > 0 ? double.Hypot(aside, beyond) : Math.Abs(Math.Max(aside, beyond));
    }

    public override Face[] Faces() => [new Cap(Base, Bottom, Facing: -1), new Cap(Base, Top, Facing: 1), .. Walls()];

    public override Primitive In(Frame frame) => new Prism(
        Base.In(frame with { Origin = frame.Origin with { Z = 0 } }),
        frame.Local(Bottom - frame.Origin.Z),
        frame.Local(Top - frame.Origin.Z));

    private IEnumerable<Wall> Walls() =>
        Base.Rings().SelectMany(ring => ring).Select(curve => new Wall(curve, Bottom, Top));
}
