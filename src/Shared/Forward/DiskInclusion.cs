using System.Numerics;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Forward;

/// <summary>
/// The exact L of one disk inside the unit disk, whose background conductivity is 1. The Möbius map
/// M(z) = (z − a)/(1 − āz) makes the disk concentric, with radius ρ, and then
/// L = Σₙ 2μρ²ⁿ/(n(1 − μρ²ⁿ)) (vvᵀ + wwᵀ), where μ = (1 − σ)/(1 + σ) and v, w hold the Taylor coefficients of Mⁿ.
/// </summary>
internal sealed class DiskInclusion
{
    private readonly Complex a;

    public DiskInclusion(Point center, double radius)
    {
        // a and its mirror image in the unit circle are mirror images in the disk's circle too.
        double b = 1 + center.LengthSquared - radius * radius;
        double scale = 2 / (b + Math.Sqrt(b * b - 4 * center.LengthSquared));
        a = scale * new Complex(center.X, center.Y);
        double far = center.Length + radius;
        ConcentricRadius = (far - a.Magnitude) / (1 - a.Magnitude * far);
    }

    /// <summary>ρ.</summary>
    public double ConcentricRadius { get; }

    public static Matrix Map(Point center, double radius, double conductivity, int frequencies)
    {
        var disk = new DiskInclusion(center, radius);
        int terms = 1 + (int)(Math.Log(1e-20) / (2 * Math.Log(disk.ConcentricRadius)));
        Matrix modes = disk.Modes(terms, frequencies);
        Matrix scaled = modes.Copy();
        for (int row = 0; row < modes.Rows; row++)
            Vectors.Scale(disk.Eigenvalue(row / 2 + 1, conductivity), scaled.Row(row));
        return modes.TransposeTimes(scaled);
    }

    /// <summary>The weight of term n.</summary>
    public double Eigenvalue(int n, double conductivity)
    {
        double reflection = (1 - conductivity) / (1 + conductivity) * Math.Pow(ConcentricRadius, 2 * n);
        return 2 * reflection / (n * (1 - reflection));
    }

    /// <summary>The rows v and w of the first terms.</summary>
    public Matrix Modes(int terms, int frequencies)
    {
        var modes = new Matrix(2 * terms, 2 * frequencies);
        var k = new Complex[frequencies + 1];
        k[0] = 1;
        for (int row = 0; row < modes.Rows; row += 2)
        {
            // Mⁿ(1 − āz) = Mⁿ⁻¹(z − a), compared power by power.
            Complex previous = k[0];
            k[0] *= -a;
            for (int t = 1; t <= frequencies; t++)
            {
                (previous, k[t]) = (k[t], previous - a * k[t] + Complex.Conjugate(a) * k[t - 1]);
                (modes[row, 2 * t - 2], modes[row, 2 * t - 1]) = (-k[t].Imaginary, k[t].Real);
                (modes[row + 1, 2 * t - 2], modes[row + 1, 2 * t - 1]) = (k[t].Real, k[t].Imaginary);
            }
        }

        return modes;
    }
}
