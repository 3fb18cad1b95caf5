using System.Numerics;
using EitCluster.Geometry;

namespace EitCluster.Fitting;

/// <summary>
/// An inclusion of one sign with the outline z(t) = c + ρ(e^{it} + Σ a_k e^{ikt}) and a contrast that varies gently
/// inside it: ln |ln(σ/σ₀)| is a quadratic in the position. Ellipses, rounded polygons and crosses need few a_k.
/// </summary>
/// <param name="Sign">1 if conductive, −1 if resistive.</param>
/// <param name="Frame">Where the quadratic's coordinates are of order 1. It stays put while the outline moves.</param>
/// <param name="Parameters">c, ln ρ, the a_k as real and imaginary parts, then the quadratic's coefficients.</param>
internal sealed record Inclusion(int Sign, Disk Frame, double[] Parameters)
{
    public const int OutlineParameters = FirstHarmonic + 2 * (2 * HighestOrder - 1);
    public const int ContrastParameters = 6;
    public const int Count = OutlineParameters + ContrastParameters;
    public const int LogRadius = 2;
    public const int FirstHarmonic = 3;

    private const int HighestOrder = 7;

    /// <summary>The k of each a_k.</summary>
    public static int[] Orders { get; } =
        [.. Enumerable.Range(-HighestOrder, 2 * HighestOrder + 1).Where(k => k is not (0 or 1))];

    public Point Center => new(Parameters[0], Parameters[1]);

    public double Radius => Math.Exp(Parameters[LogRadius]);

    /// <summary>The contrast in the middle.</summary>
    public double TypicalContrast => ContrastAt(Center, stackalloc double[ContrastParameters]);

    public static Inclusion Round(Disk disk, double contrast)
    {
        double[] parameters = new double[Count];
        (parameters[0], parameters[1], parameters[LogRadius]) = (disk.Center.X, disk.Center.Y, Math.Log(disk.Radius));
        parameters[OutlineParameters] = Math.Log(-Math.Log(1 - Math.Clamp(Math.Abs(contrast), 1e-9, 0.95)));
        return new Inclusion(contrast > 0 ? 1 : -1, disk, parameters);
    }

    /// <summary>The smooth outline nearest to a counter-clockwise polygon: its Fourier series in arc length.</summary>
    public static Inclusion Along(Point[] polygon, double contrast)
    {
        double[] lengths = [.. polygon.Select((p, i) => p.DistanceTo(polygon[(i + 1) % polygon.Length]))];
        double perimeter = lengths.Sum();
        Complex Coefficient(int k)
        {
            (Complex sum, double travelled) = (0, 0);
            for (int i = 0; i < polygon.Length; travelled += lengths[i++])
            {
                // By parts, the coefficient of z is that of z′ over ik, and z′ is constant along each side.
                (Complex from, Complex to) = (ToComplex(polygon[i]), ToComplex(polygon[(i + 1) % polygon.Length]));
                double half = Math.PI * k * lengths[i] / perimeter, phase = Math.Tau * k * travelled / perimeter + half;
                Complex wave = Complex.FromPolarCoordinates(half == 0 ? 1 : Math.Sin(half) / half, -phase);
                sum += k == 0
                    ? (from + to) / 2 * lengths[i] / perimeter
                    : (to - from) * wave / new Complex(0, Math.Tau * k);
            }

            return sum;
        }

        (Complex center, Complex first) = (Coefficient(0), Coefficient(1));
        Inclusion inclusion = Round(new Disk(ToPoint(center), Math.Max(first.Magnitude, perimeter / 20)), contrast);
        for (int n = 0; n < Orders.Length; n++)
        {
            // Shifting t makes the first coefficient real; the taper drops the polygon's own roughness.
            double taper = Math.Exp(-Math.Pow(Orders[n] / 5.0, 2)) / inclusion.Radius;
            Complex a = Coefficient(Orders[n]) * Complex.FromPolarCoordinates(taper, -Orders[n] * first.Phase);
            inclusion.Parameters[FirstHarmonic + 2 * n] = a.Real;
            inclusion.Parameters[FirstHarmonic + 2 * n + 1] = a.Imaginary;
        }

        return inclusion;
    }

    /// <summary>z(t) and z′(t).</summary>
    public (Point Place, Point Velocity) At(double t)
    {
        Span<Point> waves = Waves(t, stackalloc Point[2 * HighestOrder + 1]);
        (Point offset, Point velocity) = (waves[HighestOrder + 1], waves[HighestOrder + 1].Perpendicular);
        for (int n = 0; n < Orders.Length; n++)
        {
            Point wave = waves[HighestOrder + Orders[n]];
            Point term = Parameters[FirstHarmonic + 2 * n] * wave
                + Parameters[FirstHarmonic + 2 * n + 1] * wave.Perpendicular;
            (offset, velocity) = (offset + term, velocity + Orders[n] * term.Perpendicular);
        }

        return (Center + offset, velocity);
    }

    /// <summary>Writes direction·∂z(t)/∂p for each parameter p of the outline.</summary>
    public void Speeds(double t, Point direction, Span<double> speeds)
    {
        Span<Point> waves = Waves(t, stackalloc Point[2 * HighestOrder + 1]);
        (speeds[0], speeds[1], speeds[LogRadius]) = (direction.X, direction.Y, direction.Dot(At(t).Place - Center));
        for (int n = 0; n < Orders.Length; n++)
        {
            Point wave = waves[HighestOrder + Orders[n]];
            speeds[FirstHarmonic + 2 * n] = direction.Dot(wave);
            speeds[FirstHarmonic + 2 * n + 1] = direction.Dot(wave.Perpendicular);
        }
    }

    public Point[] Outline(int points) => [.. Enumerable.Range(0, points).Select(i => At(Math.Tau * i / points).Place)];

    /// <param name="derivatives">Receives the derivative by each of the quadratic's coefficients.</param>
    public double ContrastAt(Point point, Span<double> derivatives)
    {
        // The coordinates level off, or an outline could grow far past its frame and fade out there at no cost.
        Point offset = (point - Frame.Center) / Frame.Radius;
        (double x, double y) = offset / Math.Sqrt(1 + offset.LengthSquared / 4);
        ReadOnlySpan<double> terms = [1, x, y, (x * x - y * y) / 2, x * y, (x * x + y * y) / 2 - 0.25];
        double exponent = 0;
        for (int k = 0; k < terms.Length; k++)
            exponent += terms[k] * Parameters[OutlineParameters + k];
        double logRatio = Math.Exp(Math.Min(exponent, 10)), remainder = Math.Exp(-logRatio);
        for (int k = 0; k < terms.Length; k++)
            derivatives[k] = Sign * BoundedContrast.Largest * remainder * logRatio * terms[k];
        return Sign * BoundedContrast.Largest * (1 - remainder);
    }

    /// <summary>ρe^{ikt} for every k, from the lowest.</summary>
    private Span<Point> Waves(double t, Span<Point> waves)
    {
        Point turn = Point.Polar(1, t), wave = new(Radius, 0);
        for (int k = 0; k <= HighestOrder; k++, wave = turn.X * wave + turn.Y * wave.Perpendicular)
            (waves[HighestOrder + k], waves[HighestOrder - k]) = (wave, new Point(wave.X, -wave.Y));
        return waves;
    }

    private static Point ToPoint(Complex z) => new(z.Real, z.Imaginary);

    private static Complex ToComplex(Point p) => new(p.X, p.Y);
}
