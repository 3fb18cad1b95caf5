using System.Numerics.Tensors;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Forward;

/// <summary>
/// Spherical-harmonic currents on a ball of radius R, in closed form. With r the distance from the centre over R, the
/// current Y/R drives rˡY/(σ₀l).
/// </summary>
internal sealed class BallBackground(Shape ball, double conductivity, int degrees) : IBackground
{
    private readonly Point centre = ball.Centroid;
    private readonly double radius = ball.Bounds.Extent / 2;

    private readonly double[] amplitudes =
        [.. Enumerable.Range(0, SphericalHarmonics.Count(degrees))
            .Select(i => 1 / (conductivity * SphericalHarmonics.DegreeOf(i)))];

    public int Currents => amplitudes.Length;

    public Shape Domain => ball;

    public double Conductivity => conductivity;

    public Matrix Map => radius * MatrixForms.Diagonal(amplitudes);

    public Matrix Potentials(ReadOnlySpan<Point> points)
    {
        var potentials = new Matrix(points.Length, Currents);
        for (int p = 0; p < points.Length; p++)
        {
            SphericalHarmonics.Evaluate(degrees, (points[p] - centre) / radius, potentials.Row(p));
            TensorPrimitives.Multiply(potentials.Row(p), amplitudes, potentials.Row(p));
        }

        return potentials;
    }

    public void Gradients(Point z, Span<double> gradients)
    {
        Span<Point> slopes = stackalloc Point[Currents];
        SphericalHarmonics.Evaluate(degrees, (z - centre) / radius, gradients, slopes);
        for (int i = 0; i < slopes.Length; i++)
            (gradients[i], gradients[Currents + i], gradients[2 * Currents + i]) = amplitudes[i] / radius * slopes[i];
    }
}
