namespace EitCluster.Geometry;

/// <summary>A smooth stretch of an outline, traced as its parameter t runs from 0 to 1.</summary>
internal abstract record Curve
{
    public abstract Box Bounds { get; }

    public abstract Point At(double t);

    /// <summary>The derivative of <see cref="At"/>.</summary>
    public abstract Point Velocity(double t);

    /// <summary>One over the radius of curvature; never negative.</summary>
    public abstract double Curvature(double t);

    /// <summary>The parameter of the curve's point nearest to <paramref name="point"/>.</summary>
    public abstract double Nearest(Point point);

    public double DistanceTo(Point point) => At(Nearest(point)).DistanceTo(point);
}

internal sealed record Segment(Point From, Point To) : Curve
{
    public override Box Bounds => Box.Of(From, To);

    /// <summary>The edges of a closed polyline.</summary>
    public static Curve[] Ring(Point[] vertices) =>
        [.. vertices.Select((vertex, i) => new Segment(vertex, vertices[(i + 1) % vertices.Length]))];

    public static double Distance(Point point, Point from, Point to) =>
        (point - from - Foot(point, from, to) * (to - from)).Length;

    public override Point At(double t) => t == 1 ? To : From + t * (To - From);

    public override Point Velocity(double t) => To - From;

    public override double Curvature(double t) => 0;

    public override double Nearest(Point point) => Foot(point, From, To);

    private static double Foot(Point point, Point from, Point to) =>
        from == to ? 0 : Math.Clamp((point - from).Dot(to - from) / (to - from).LengthSquared, 0, 1);
}

/// <summary>Part or all of a circle; clockwise when the sweep is negative.</summary>
internal sealed record Arc(Point Center, double Radius, double FromDegrees, double SweepDegrees) : Curve
{
    public override Box Bounds => Box.Of(
        [At(0), At(1), .. Enumerable.Range(0, 4).Select(k => At(Nearest(Center + Radius * Point.AtDegrees(90 * k))))]);

    public override Point At(double t) => Center + Radius * Direction(t);

    public override Point Velocity(double t) =>
        Radius * double.DegreesToRadians(SweepDegrees) * Direction(t).Perpendicular;

    public override double Curvature(double t) => 1 / Radius;

    public override double Nearest(Point point)
    {
        double sweep = Math.Abs(SweepDegrees);
        double turn = Math.Sign(SweepDegrees) * (double.RadiansToDegrees((point - Center).Angle) - FromDegrees);
        turn -= 360 * Math.Floor(turn / 360);
        return turn <= sweep ? turn / sweep : turn - sweep < 360 - turn ? 1 : 0;
    }

    private Point Direction(double t) => Point.AtDegrees(FromDegrees + t * SweepDegrees);
}

/// <summary>The whole outline of an ellipse whose semi-axis A lies along the unit vector Axis.</summary>
internal sealed record Oval(Point Center, Point Axis, double A, double B) : Curve
{
    public override Box Bounds
    {
        get
        {
            var reach = new Point(double.Hypot(A * Axis.X, B * Axis.Y), double.Hypot(A * Axis.Y, B * Axis.X));
            return new Box(Center - reach, Center + reach);
        }
    }

    public override Point At(double t) => Center + Stretched(Point.AtDegrees(360 * t));

    public override Point Velocity(double t) => Math.Tau * Stretched(Point.AtDegrees(360 * t).Perpendicular);

    public override double Curvature(double t) => A * B / Math.Pow(Velocity(t).Length / Math.Tau, 3);

    // The foot lies in the point's own quadrant, where the distance has a single minimum. With s = tan(φ/2), the
    // derivative of the squared distance has the sign of  A x sin φ − B y cos φ − (A² − B²) sin φ cos φ.
    public override double Nearest(Point point)
    {
        (double x, double y) = ((point - Center).Dot(Axis), Axis.Cross(point - Center));
        (double ax, double by, double focal) = (A * Math.Abs(x), B * Math.Abs(y), A * A - B * B);
        (double low, double high) = (0, 1);
        for (int bit = 0; bit < 54; bit++)
        {
            double s = (low + high) / 2;
            (double sin, double cos) = (2 * s, 1 - s * s);
            (low, high) = (ax * sin - by * cos) * (1 + s * s) < focal * sin * cos ? (s, high) : (low, s);
        }

        double t = Math.Atan(low) / Math.PI;
        t = x < 0 ? 0.5 - t : t;
        return y < 0 ? 1 - t : t;
    }

    private Point Stretched(Point unit) => A * unit.X * Axis + B * unit.Y * Axis.Perpendicular;
}
