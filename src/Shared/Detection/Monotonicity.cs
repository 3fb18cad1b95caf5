using System.Numerics.Tensors;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>
/// The Monotonicity Method: a ball lies in the anomaly exactly when the data outweigh the ball's own effect T_B, that
/// is, T_B ≤ S. With S = W⁻ᵀW⁻¹ and T_B = RᵀR that reads ‖RW‖₂ ≤ 1, a tiny eigenproblem for each ball.
/// </summary>
/// <param name="LargestBeta">The largest β with βσ₀∫_B ∇u₀·∇u₀ ≤ S; 0 where the ball leaves the domain.</param>
/// <param name="NonlinearMask">The balls with |Λ(σ₀(1 ± αχ_B)) − Λ(σ₀)| ≤ S.</param>
internal sealed record Monotonicity(Image<double> LargestBeta, Image<bool> NonlinearMask)
{
    /// <summary>
    /// S = 1.02·|L| + δ. A mesh gets each eigenvalue wrong by a fraction of itself, which δ does not cover, and which
    /// would fail a ball that fills its inclusion.
    /// </summary>
    public const double Margin = 1.02;

    /// <param name="ballConductivity">1 ± α, for the nonlinear test.</param>
    public static Monotonicity Of(Spectrum spectrum, ImageGrid grid, TestBalls balls, double ballConductivity)
    {
        int n = spectrum.Values.Length, size = 2 * balls.Orders;
        double mu = (1 - ballConductivity) / (1 + ballConductivity);
        var whitening = Matrix.Create(n, n, (i, k) =>
            spectrum.Modes[i, k] / Math.Sqrt(spectrum.Norm * (Margin * spectrum.Magnitude(k) + spectrum.Floor)));
        Image<double> depths = grid.Indicator(cell => grid.Domain.DistanceToOutline(grid.Center(cell)));

        double[] largest = new double[grid.Size * grid.Size];
        bool[] passes = new bool[largest.Length];
        var gram = new Gram(size);
        foreach (int[] batch in grid.Inside.Where(cell => depths[cell] > balls.Radius).Chunk(ModeGradients.Batch / 4))
        {
            Point[] centers = [.. batch.Select(grid.Center)];
            Matrix whitened = balls.Multipoles(centers) * whitening;
            for (int i = 0; i < batch.Length; i++)
            {
                int cell = batch[i];
                Span<double> rows = whitened.Values.AsSpan(i * size * n, size * n);
                largest[cell] = 1 / Math.Max(gram.LargestEigenvalue(rows), 1e-300);
                passes[cell] = PassesNonlinear(rows, largest[cell], depths[cell]);
            }
        }

        return new Monotonicity(grid.Indicator(cell => largest[cell]), new Image<bool>(grid, passes));

        bool PassesNonlinear(Span<double> rows, double beta, double depth)
        {
            // The weights run monotonically from the first to the last, so these two settle nearly every ball.
            (double first, double last) = (balls.Weight(depth, mu, 1), balls.Weight(depth, mu, balls.Orders));
            if (beta >= first == beta >= last)
                return beta >= first;
            for (int order = 1; order <= balls.Orders; order++)
            {
                Span<double> pair = rows.Slice(2 * (order - 1) * n, 2 * n);
                TensorPrimitives.Multiply(pair, Math.Sqrt(balls.Weight(depth, mu, order)), pair);
            }

            return gram.LargestEigenvalue(rows) <= 1;
        }
    }
}
