namespace EitCluster.Geometry;

/// <summary>A smooth stretch of an outline, traced as its parameter t runs from 0 to 1.</summary>
internal abstract record Curve : ISurface
{
    /// <summary>A box that holds the curve.</summary>
    public abstract Box Bounds { get; }

    /// <summary>How far the tangent turns from end to end.</summary>
    public abstract double TurnDegrees { get; }

    public abstract Point At(double t);

    /// <summary>The derivative of <see cref="At"/>.</summary>
    public abstract Point Velocity(double t);

    /// <summary>One over the radius of curvature; positive in a left turn.</summary>
    public abstract double Curvature(double t);

    /// <summary>The parameter of the curve's point nearest to <paramref name="point"/>.</summary>
    public abstract double Nearest(Point point);

    /// <summary>A polynomial that vanishes on the whole line, circle or ellipse of which the curve is a part.</summary>
    public abstract (double Value, Point Gradient) Level(Point point);

    /// <summary>The stretch between two parameters.</summary>
    public virtual Curve Part(double from, double to) => new CurvePart(this, from, to);

    public double DistanceTo(Point point) => At(Nearest(point)).DistanceTo(point);

    /// <summary>Where this curve runs along a level line of the other, as it does wherever they are tangent.</summary>
    public List<double> Approaches(Curve other)
    {
        // The grid overhangs, so that a root at an end is still a change of sign.
        int steps = 1 + (int)(TurnDegrees / 4);
        double[] grid = new double[steps + 1];
        for (int k = 0; k <= steps; k++)
            grid[k] = -1e-9 + (1 + 2e-9) * k / steps;
        return Bisection.Roots(Climb, grid).ConvertAll(t => Math.Clamp(t, 0, 1));

        // Concentric arcs are level throughout. The bias keeps their round-off from passing for roots.
        double Climb(double t)
        {
            (Point gradient, Point velocity) = (other.Level(At(t)).Gradient, Velocity(t));
            return gradient.Dot(velocity) + 1e-12 * Math.Abs(gradient.Cross(velocity));
        }
    }

    /// <summary>Parameters, in no order, between which this curve neither meets nor leaves the other.</summary>
    public List<double> Encounters(Curve other)
    {
        double[] monotone = [0, .. Approaches(other), 1];
        List<double> crossings = Bisection.Roots(t => other.Level(At(t)).Value, monotone);
        return [.. monotone, .. crossings, Nearest(other.At(0)), Nearest(other.At(1))];
    }
}

internal sealed record Segment(Point From, Point To) : Curve
{
    public override Box Bounds => Box.Of(From, To);

    public override double TurnDegrees => 0;

    /// <summary>The edges of a closed polyline.</summary>
    public static Curve[] Ring(Point[] vertices) =>
        [.. vertices.Select((vertex, i) => new Segment(vertex, vertices[(i + 1) % vertices.Length]))];

    public static double Distance(Point point, Point from, Point to) =>
        (point - from - Foot(point, from, to) * (to - from)).Length;

    public override Point At(double t) => t == 1 ? To : From + t * (To - From);

    public override Point Velocity(double t) => To - From;

    public override double Curvature(double t) => 0;

    public override Curve Part(double from, double to) => new Segment(At(from), At(to));

    public override double Nearest(Point point) => Foot(point, From, To);

    public override (double Value, Point Gradient) Level(Point point) =>
        ((To - From).Cross(point - From), (To - From).Perpendicular);

    private static double Foot(Point point, Point from, Point to) =>
        from == to ? 0 : Math.Clamp((point - from).Dot(to - from) / (to - from).LengthSquared, 0, 1);
}

/// <summary>Part or all of a circle; clockwise when the sweep is negative.</summary>
internal sealed record Arc(Point Center, double Radius, double FromDegrees, double SweepDegrees) : Curve
{
    public override Box Bounds => Box.Of(
        [At(0), At(1), .. Enumerable.Range(0, 4).Select(k => At(Nearest(Center + Radius * Point.AtDegrees(90 * k))))]);

    public override double TurnDegrees => Math.Abs(SweepDegrees);

    public override Point At(double t) => Center + Radius * Direction(t);

    public override Point Velocity(double t) =>
        Radius * double.DegreesToRadians(SweepDegrees) * Direction(t).Perpendicular;

    public override double Curvature(double t) => Math.Sign(SweepDegrees) / Radius;

    public override Curve Part(double from, double to) =>
        this with { FromDegrees = FromDegrees + from * SweepDegrees, SweepDegrees = (to - from) * SweepDegrees };

    public override double Nearest(Point point)
    {
        double sweep = Math.Abs(SweepDegrees);
        double turn = Math.Sign(SweepDegrees) * (double.RadiansToDegrees((point - Center).Angle) - FromDegrees);
        turn -= 360 * Math.Floor(turn / 360);
        return turn <= sweep ? turn / sweep : turn - sweep < 360 - turn ? 1 : 0;
    }

    public override (double Value, Point Gradient) Level(Point point) =>
        ((point - Center).LengthSquared - Radius * Radius, 2 * (point - Center));

    private Point Direction(double t) => Point.AtDegrees(FromDegrees + t * SweepDegrees);
}

/// <summary>A quarter of an ellipse, counter-clockwise from the end of semi-axis U to the end of semi-axis V.</summary>
internal sealed record EllipseQuarter(Point Center, Point U, Point V) : Curve
{
    private const int Samples = 16;

    public override Box Bounds => Box.Of(Center + U, Center + V, Center + U + V);

    public override double TurnDegrees => 90;

    // With t = tan(φ/2), cos φ = (1 − t²)/(1 + t²) and sin φ = 2t/(1 + t²).
    public override Point At(double t) => Center + ((1 - t * t) * U + 2 * t * V) / (1 + t * t);

    public override Point Velocity(double t) => 2 * ((1 - t * t) * V - 2 * t * U) / ((1 + t * t) * (1 + t * t));

    public override double Curvature(double t) => U.Cross(V) / Math.Pow(Velocity(t).Length * (1 + t * t) / 2, 3);

    public override double Nearest(Point point)
    {
        (double best, double least) = (0, double.PositiveInfinity);
        for (double t = 0; t <= 1; t += 1.0 / Samples)
        {
            if ((At(t) - point).LengthSquared is var distance && distance < least)
                (best, least) = (t, distance);
        }

        (double low, double high) = (Math.Max(0, best - 1.0 / Samples), Math.Min(1, best + 1.0 / Samples));
        return Bisection.Boundary(t => (At(t) - point).Dot(Velocity(t)) < 0, low, high);
    }

    public override (double Value, Point Gradient) Level(Point point)
    {
        (Point u, Point v) = (U / U.LengthSquared, V / V.LengthSquared);
        (double x, double y) = (u.Dot(point - Center), v.Dot(point - Center));
        return (x * x + y * y - 1, 2 * (x * u + y * v));
    }
}
