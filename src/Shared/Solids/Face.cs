using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Solids;

/// <summary>A smooth part of a solid's surface.</summary>
internal abstract record Face : ISurface
{
    private const int Starts = 3, Samples = 5;

    /// <summary>A box that holds the face.</summary>
    public abstract Box Bounds { get; }

    public abstract (double Value, Point Gradient) Level(Point point);

    public abstract SurfacePoint Nearest(Point point);

    /// <summary>The tightest radius of curvature at a point of the face; infinite if it is flat.</summary>
    public abstract double Radius(Point point);

    public double DistanceTo(Point point) => Nearest(point).Place.DistanceTo(point);

    /// <summary>
    /// The point of the face at which a distance to something is least: a compass search from the best of some samples.
    /// </summary>
    /// <param name="around">Holds that something.</param>
    public (Point Place, double Value) Least(Func<Point, double> distance, Box around)
    {
        (Point Place, double Value) At(Point point) => Nearest(point).Place is var p ? (p, distance(p)) : default;
        double first = Math.Min(Bounds.Extent, around.Extent) / Samples;
        return Lattice(Bounds).Concat(Lattice(around)).Select(point => Nearest(point).Place).Distinct()
            .Select(place => (Place: place, Value: distance(place)))
            .OrderBy(sample => sample.Value).Take(Starts)
            .Select(Descend)
            .MinBy(found => found.Value);

        (Point Place, double Value) Descend((Point Place, double Value) best)
        {
            for ((double step, int left) = (first, 300); step > 1e-9 && left > 0; left--)
            {
                double before = best.Value;
                for (int k = 0; k < 6; k++)
                {
                    if (At(best.Place + (k < 3 ? step : -step) * Point.Along(k % 3)) is var next
                        && next.Value < best.Value - 1e-16)
                    {
                        best = next;
                    }
                }

                step *= best.Value < before ? 1 : 0.25;
            }

            return best;
        }
    }

    private static IEnumerable<Point> Lattice(Box box)
    {
        IEnumerable<double> Steps(int axis) => Enumerable.Range(0, Samples)
            .Select(i => double.Lerp(box.Min[axis], box.Max[axis], (i + 0.5) / Samples)).Distinct();
        return from x in Steps(0) from y in Steps(1) from z in Steps(2) select new Point(x, y, z);
    }
}

/// <summary>The whole surface of a ball or an ellipsoid.</summary>
/// <param name="Axes">The directions of the semi-axes.</param>
internal sealed record Quadric(Solid Solid, Point SemiAxes, Jacobian Axes) : Face
{
    public override Box Bounds => Solid.Bounds;

    public override (double Value, Point Gradient) Level(Point point)
    {
        Point unit = Scaled(Axes.TransposeTimes(point - Solid.Centroid));
        return (unit.LengthSquared - 1, 2 * (Axes * Scaled(unit)));
    }

    public override SurfacePoint Nearest(Point point) => Solid.Nearest(point);

    /// <summary>From the mean and Gaussian curvatures, H and K: the greatest is H + √(H² − K).</summary>
    public override double Radius(Point point)
    {
        double support = 2 / Level(point).Gradient.Length, volume = SemiAxes.X * SemiAxes.Y * SemiAxes.Z;
        double root = support * support / volume;
        double mean = root * support / volume * (SemiAxes.LengthSquared - (point - Solid.Centroid).LengthSquared) / 2;
        return 1 / (mean + Math.Sqrt(Math.Max(0, mean * mean - root * root)));
    }

    private Point Scaled(Point y) => new(y.X / SemiAxes.X, y.Y / SemiAxes.Y, y.Z / SemiAxes.Z);
}

/// <summary>The upright face of a prism over one curve of its base.</summary>
internal sealed record Wall(Curve Curve, double Bottom, double Top) : Face
{
    public override Box Bounds => new(Curve.Bounds.Min with { Z = Bottom }, Curve.Bounds.Max with { Z = Top });

    public override (double Value, Point Gradient) Level(Point point) => Curve.Level(point with { Z = 0 });

    public override SurfacePoint Nearest(Point point)
    {
        double t = Curve.Nearest(point with { Z = 0 });
        Point outward = -Curve.Velocity(t).Perpendicular;
        return new SurfacePoint(Curve.At(t) with { Z = Math.Clamp(point.Z, Bottom, Top) }, outward / outward.Length);
    }

    public override double Radius(Point point) => 1 / Math.Abs(Curve.Curvature(Curve.Nearest(point with { Z = 0 })));
}

/// <summary>The bottom or the top of a prism.</summary>
/// <param name="Facing">−1 for down and 1 for up.</param>
internal sealed record Cap(FlatShape Base, double Z, int Facing) : Face
{
    public override Box Bounds => new(Base.Bounds.Min with { Z = Z }, Base.Bounds.Max with { Z = Z });

    public override (double Value, Point Gradient) Level(Point point) => (point.Z - Z, Point.Along(2));

    public override SurfacePoint Nearest(Point point)
    {
        Point flat = point with { Z = 0 };
        Point foot = Base.Contains(flat)
            ? flat
            : Base.Rings().SelectMany(ring => ring).Select(c => c.At(c.Nearest(flat))).MinBy(flat.DistanceTo);
        return new SurfacePoint(foot with { Z = Z }, new Point(0, 0, Facing));
    }

    public override double Radius(Point point) => double.PositiveInfinity;
}
