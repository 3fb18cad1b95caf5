using System.Runtime.CompilerServices;
using EitCluster.Geometry;

namespace EitCluster.Fitting;

/// <summary>
/// An inclusion of one sign with the outline x(ω) = c + ρ(ω + Σ aₖφₖ(ω)) and a contrast that varies gently inside it:
/// ln |ln(σ/σ₀)| is a polynomial in the position. Ellipses, rounded polygons and crosses need few aₖ.
/// </summary>
/// <param name="Sign">1 if conductive, −1 if resistive, and 0 for a hole, which is cut out of all the others.</param>
/// <param name="Frame">Where the polynomial's coordinates are of order 1. It stays put while the outline moves.</param>
/// <param name="Parameters">c, ln ρ, the aₖ, then the polynomial's coefficients.</param>
internal sealed record Inclusion(OutlineModes Modes, int Sign, Frame Frame, double[] Parameters)
{
    public int Dimension => Modes.Dimension;

    public bool IsHole => Sign == 0;

    /// <summary>Whether it is taken for something large and weak, and not for a solid object.</summary>
    public bool IsFaint { get; init; }

    public int Count => Parameters.Length;

    /// <summary>Where ln ρ stands among the parameters.</summary>
    public int LogRadius => Dimension;

    public int FirstMode => Dimension + 1;

    public int OutlineParameters => FirstMode + Modes.Orders.Length;

    public Point Center => new(Parameters[0], Parameters[1], Dimension == 3 ? Parameters[2] : 0);

    public double Radius => Math.Exp(Parameters[LogRadius]);

    /// <summary>The contrast in the middle.</summary>
    public double TypicalContrast => ContrastAt(Center);

    /// <summary>Enough points to tell where the outline lies.</summary>
    public int RoughPoints => Dimension == 2 ? 48 : 24;

    /// <summary>The radius of the disk or ball of a measure.</summary>
    public static double RadiusOf(double measure, int dimension) =>
        dimension == 2 ? Math.Sqrt(measure / Math.PI) : Math.Cbrt(0.75 * measure / Math.PI);

    public static Inclusion Round(int dimension, Point center, double radius, double contrast)
    {
        // Data from a solid body show too little of an inclusion to tell a quadratic contrast from its shape.
        var modes = OutlineModes.In(dimension);
        double strength = Math.Log(-Math.Log(1 - Math.Clamp(Math.Abs(contrast), 1e-9, 0.95)));
        double[] outline = [.. center.Coordinates(dimension), Math.Log(radius), .. new double[modes.Orders.Length]];
        double[] variation = new double[dimension == 2 ? 5 : 3];
        return new Inclusion(
            modes, contrast > 0 ? 1 : -1, new Frame(center, radius), [.. outline, strength, .. variation]);
    }

    public Inclusion Changed(int parameter, double step) =>
        this with { Parameters = [.. Parameters.Select((p, k) => k == parameter ? p + step : p)] };

    /// <param name="around">The points round a great circle. Those of a flat outline run counter-clockwise.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SampledOutline Outline(int around)
    {
        OutlineModes.Node[] rule = Modes.Rule(around);
        (var places, var normals, double stretch) = (new Point[rule.Length], new Point[rule.Length], 0);
        for (int i = 0; i < rule.Length; i++)
        {
            Point east = Sum(rule[i].Eastwards), north = Dimension == 3 ? Sum(rule[i].Northwards) : Point.Along(2);
            (places[i], normals[i]) = (Center + Sum(rule[i].Values), rule[i].Weight * east.VectorProduct(north));
            stretch = Math.Max(stretch, Math.Max(east.Length, Dimension == 3 ? north.Length : 0));
        }

        return new SampledOutline(Dimension, places, normals, Math.Tau * stretch / around);
    }

    public SampledOutline Outline() => Outline(RoughPoints);

    /// <summary>Writes direction·∂x/∂p at one point of the outline, for each of the outline's parameters p.</summary>
    public void Speeds(OutlineModes.Node node, Point direction, Span<double> speeds)
    {
        for (int axis = 0; axis < Dimension; axis++)
            speeds[axis] = direction[axis];
        speeds[LogRadius] = direction.Dot(Sum(node.Values));
        direction *= Radius;
        for (int k = 1; k < node.Values.Length; k++)
            speeds[LogRadius + k] = direction.Dot(node.Values[k]);
    }

    /// <param name="derivatives">
    /// If not empty, receives the derivative by each of the polynomial's coefficients.
    /// </param>
    public double ContrastAt(Point point, Span<double> derivatives = default)
    {
        // The coordinates level off, or an outline could grow far past its frame and fade out there at no cost.
        Point offset = (point - Frame.Origin) / Frame.Unit;
        (double x, double y, double z) = offset / Math.Sqrt(1 + offset.LengthSquared / 4);
        ReadOnlySpan<double> terms = Dimension == 2
            ? [1, x, y, (x * x - y * y) / 2, x * y, (x * x + y * y) / 2 - 0.25]
            : [1, x, y, z];

        double exponent = 0;
        for (int k = 0; k < terms.Length; k++)
            exponent += terms[k] * Parameters[OutlineParameters + k];
        double logRatio = Math.Exp(Math.Min(exponent, 10)), remainder = Math.Exp(-logRatio);
        for (int k = 0; k < derivatives.Length; k++)
            derivatives[k] = Sign * BoundedContrast.Largest * remainder * logRatio * terms[k];
        return Sign * BoundedContrast.Largest * (1 - remainder);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Point Sum(Point[] modes)
    {
        (Point sum, int first) = (modes[0], LogRadius);
        for (int k = 1; k < modes.Length; k++)
            sum += Parameters[first + k] * modes[k];
        return Radius * sum;
    }
}
