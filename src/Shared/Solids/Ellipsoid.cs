using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Solids;

/// <summary>An ellipsoid with its semi-axes along x, y and z, and then turned about x, y and z in that order.</summary>
internal sealed record Ellipsoid(Point Center, Point SemiAxes, Point AnglesDegrees) : Primitive
{
    private readonly Jacobian axes = Turned(AnglesDegrees);

    /// <summary>It has no setter, so that the axes cannot fall behind it.</summary>
    public Point AnglesDegrees { get; } = AnglesDegrees;

    public override double Measure => 4 * Math.PI / 3 * SemiAxes.X * SemiAxes.Y * SemiAxes.Z;

    public override Point Centroid => Center;

    public override Box Bounds
    {
        get
        {
            Point reach = Each(k => Each(i => SemiAxes[i] * axes[i][k]).Length);
            return new Box(Center - reach, Center + reach);
        }
    }

    public override double Thickness => 2 * Math.Min(SemiAxes.X, Math.Min(SemiAxes.Y, SemiAxes.Z));

    /// <summary>The coordinate axes after the three turns.</summary>
    public static Jacobian Turned(Point degrees)
    {
        Point Turn(Point vector)
        {
            for (int k = 0; k < 3; k++)
            {
                (Point axis, Point angle) = (Point.Along(k), Point.AtDegrees(degrees[k]));
                vector =
                    angle.X * (vector - vector[k] * axis) + angle.Y * axis.VectorProduct(vector) + vector[k] * axis;
            }

            return vector;
        }

        return new Jacobian(Turn(Point.Along(0)), Turn(Point.Along(1)), Turn(Point.Along(2)));
    }

    public override bool Contains(Point point)
    {
        Point y = axes.TransposeTimes(point - Center);
        return new Point(y.X / SemiAxes.X, y.Y / SemiAxes.Y, y.Z / SemiAxes.Z).LengthSquared <= 1;
    }

    /// <summary>
    /// Eberly's equation Σ (aᵢyᵢ/(s + aᵢ² − c²))² = 1, where c is the least semi-axis. Its left side is convex and
    /// falls, so Newton's method climbs to the root from below.
    /// </summary>
    public override SurfacePoint Nearest(Point point)
    {
        (Point a, double c) = (SemiAxes, Thickness / 2);
        Point given = axes.TransposeTimes(point - Center), shift = Each(i => (a[i] - c) * (a[i] + c));

        // On a plane of symmetry the root may vanish, so the point is moved off it.
        Point ay = Each(i => a[i] * Math.CopySign(Math.Max(Math.Abs(given[i]), 1e-15 * c), given[i]));
        double s = Enumerable.Range(0, 3).Max(i => Math.Abs(ay[i]) - shift[i]);
        Point unit = default;
        for (double step = s; step > 1e-15 * s; s += step)
        {
            unit = new Point(ay.X / (s + shift.X), ay.Y / (s + shift.Y), ay.Z / (s + shift.Z));
            var slopes = new Point(unit.X / (s + shift.X), unit.Y / (s + shift.Y), unit.Z / (s + shift.Z));
            step = (unit.LengthSquared - 1) / (2 * unit.Dot(slopes));
        }

        Point normal = axes * Each(i => unit[i] / a[i]);
        return new SurfacePoint(Center + axes * Each(i => a[i] * unit[i]), normal / normal.Length);
    }

    public override Face[] Faces() => [new Quadric(this, SemiAxes, axes)];

    public override Primitive In(Frame frame) =>
        new Ellipsoid(frame.Local(Center), Each(i => frame.Local(SemiAxes[i])), AnglesDegrees);

    private static Point Each(Func<int, double> coordinate) => new(coordinate(0), coordinate(1), coordinate(2));
}
