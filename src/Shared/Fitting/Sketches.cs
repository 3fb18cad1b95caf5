using System.Numerics;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>First guesses at an inclusion, from something rough.</summary>
internal static class Sketches
{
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
        double radius = Math.Max(first.Magnitude, perimeter / 20);
        var inclusion = Inclusion.Round(2, new Point(center.Real, center.Imaginary), radius, contrast);
        foreach ((int n, int k) in inclusion.Modes.Orders.Index())
        {
            // Shifting t makes the first coefficient real; the taper drops the polygon's own roughness.
            double taper = Math.Exp(-Math.Pow(k / 5.0, 2)) / radius;
            Complex a = Coefficient(k) * Complex.FromPolarCoordinates(taper, -k * first.Phase);
            inclusion.Parameters[inclusion.FirstMode + n] = n % 2 == 0 ? a.Real : a.Imaginary;
        }

        return inclusion;
    }

    /// <summary>The ellipsoid with the volume and the centroid of some lumps, and their proportions.</summary>
    public static Inclusion Ellipsoid((Point Place, double Volume)[] lumps, double contrast)
    {
        double volume = lumps.Sum(lump => lump.Volume), radius = Inclusion.RadiusOf(volume, 3);
        Point center = lumps.Aggregate(default(Point), (sum, lump) => sum + lump.Volume / volume * lump.Place);
        var inertia = SymmetricEigen.Of(Matrix.Create(3, 3, (i, j) =>
            lumps.Sum(lump => lump.Volume / volume * (lump.Place - center)[i] * (lump.Place - center)[j])));

        // Few lumps may lie in a plane, and no axis may vanish.
        double Axis(double moment) => Math.Sqrt(Math.Max(moment, 0) + 0.02 * radius * radius);
        double scale = radius / Math.Cbrt(inertia.Values.Aggregate(1.0, (product, moment) => product * Axis(moment)));
        Matrix map = inertia.Map(moment => scale * Axis(moment));

        var inclusion = Inclusion.Round(3, center, scale * inertia.Values.Average(Axis), contrast);
        foreach (OutlineModes.Node node in inclusion.Modes.Rule(inclusion.RoughPoints))
        {
            double[] x = map.Times(node.Values[0].Coordinates(3));
            Point place = node.Weight / (4 * Math.PI * inclusion.Radius) * new Point(x[0], x[1], x[2]);
            for (int k = 1; k < node.Values.Length; k++)
                inclusion.Parameters[inclusion.LogRadius + k] += place.Dot(node.Values[k]);
        }

        return inclusion;
    }

    private static Complex ToComplex(Point p) => new(p.X, p.Y);
}
