using System.Numerics.Tensors;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Solids;

namespace EitCluster.Forward;

/// <summary>
/// Spherical-harmonic currents on a ball of radius R, in closed form. With r the distance from the centre over R, the
/// current Y/R drives rˡY/(σ₀l).
/// </summary>
internal sealed class BallBackground(Ball ball, double conductivity, int degrees) : IBackground
{
    private readonly double[] amplitudes =
        [.. Enumerable.Range(0, SphericalHarmonics.Count(degrees))
            .Select(i => 1 / (conductivity * SphericalHarmonics.DegreeOf(i)))];

    public int Currents => amplitudes.Length;

    public Shape Domain => ball;

    public double Conductivity => conductivity;

    public Matrix Map => ball.Radius * MatrixForms.Diagonal(amplitudes);

    public Matrix Potentials(ReadOnlySpan<Point> points)
    {
        var potentials = new Matrix(points.Length, Currents);
        for (int p = 0; p < points.Length; p++)
        {
            SphericalHarmonics.Evaluate(degrees, (points[p] - ball.Center) / ball.Radius, potentials.Row(p));
            TensorPrimitives.Multiply(potentials.Row(p), amplitudes, potentials.Row(p));
        }

        return potentials;
    }

    public void Gradients(Point z, Span<double> gradients)
    {
        Span<Point> slopes = stackalloc Point[Currents];
        SphericalHarmonics.Evaluate(degrees, (z - ball.Center) / ball.Radius, gradients, slopes);
        for (int i = 0; i < slopes.Length; i++)
            (gradients[i], gradients[Currents + i], gradients[2 * Currents + i]) =
                amplitudes[i] / ball.Radius * slopes[i];
    }
}
