using System.Numerics;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Forward;

/// <summary>
/// Fourier currents on a disk of radius R, in closed form. With w = (z − centre)/R, the currents sin tγ/√(πR) and
/// cos tγ/√(πR) drive the imaginary and the real part of R wᵗ/(σ₀ t √(πR)).
/// </summary>
internal sealed class DiskBackground(Disk disk, double conductivity, int frequencies) : IBackground
{
    private readonly double amplitude = 1 / (conductivity * Math.Sqrt(Math.PI * disk.Radius));

    public int Currents => 2 * frequencies;

    public Shape Domain => disk;

    public double Conductivity => conductivity;

    public Matrix Map =>
        Matrix.Create(Currents, Currents, (i, j) => i == j ? disk.Radius / (conductivity * (i / 2 + 1)) : 0);

    public Matrix Potentials(ReadOnlySpan<Point> points)
    {
        var potentials = new Matrix(points.Length, Currents);
        for (int p = 0; p < points.Length; p++)
        {
            Complex w = Scaled(points[p]), power = amplitude * disk.Radius * w;
            for (int t = 1; t <= frequencies; t++, power *= w)
                (potentials[p, 2 * t - 2], potentials[p, 2 * t - 1]) = (power.Imaginary / t, power.Real / t);
        }

        return potentials;
    }

    // For holomorphic f, ∇Im f = (Im f′, Re f′) and ∇Re f = (Re f′, −Im f′).
    public void Gradients(Point z, Span<double> gradients)
    {
        Span<double> x = gradients[..Currents], y = gradients[Currents..];
        Complex w = Scaled(z), derivative = amplitude;
        for (int i = 0; i < Currents; i += 2, derivative *= w)
        {
            (x[i], y[i]) = (derivative.Imaginary, derivative.Real);
            (x[i + 1], y[i + 1]) = (derivative.Real, -derivative.Imaginary);
        }
    }

    private Complex Scaled(Point z) => new Complex(z.X - disk.Center.X, z.Y - disk.Center.Y) / disk.Radius;
}
