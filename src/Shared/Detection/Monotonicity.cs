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

    private const int RowsAtOnce = 96;

    /// <param name="ballConductivity">1 ± α, for the nonlinear test.</param>
    public static Monotonicity Of(Spectrum spectrum, ImageGrid grid, TestBalls balls, double ballConductivity)
    {
        int n = spectrum.Values.Length, size = balls.Rows(balls.Orders);
        double mu = (1 - ballConductivity) / (1 + ballConductivity);
        var whitening = Matrix.Create(n, n, (i, k) =>
            spectrum.Modes[i, k] / Math.Sqrt(spectrum.Norm * (Margin * spectrum.Magnitude(k) + spectrum.Floor)));
        Image<double> depths = grid.Sample(grid.Domain.DistanceToOutline, outside: 0);
        (double[] largest, bool[] passes) = (new double[grid.Count], new bool[grid.Count]);
        int[][] batches =
            [.. grid.Inside.Where(cell => depths[cell] > balls.Radius).Chunk(Math.Max(1, RowsAtOnce / size))];
        Dedicated.For(batches.Length, () =>
        {
            var gram = new Gram(size);
            return batch => Test(batches[batch], gram);
        });
        return new Monotonicity(grid.Indicator(cell => largest[cell]), new Image<bool>(grid, passes));

        void Test(int[] cells, Gram gram)
        {
            Matrix whitened = balls.Multipoles(Array.ConvertAll(cells, grid.Center)) * whitening;
            foreach ((int i, int cell) in cells.Index())
            {
                Span<double> rows = whitened.Values.AsSpan(i * size * n, size * n);
                largest[cell] = 1 / Math.Max(gram.LargestEigenvalue(rows), 1e-300);
                double depth = Math.Min(depths[cell], balls.Calm(grid.Center(cell)));
                passes[cell] = PassesNonlinear(rows, largest[cell], depth, gram);
            }
        }

        bool PassesNonlinear(Span<double> rows, double beta, double depth, Gram gram)
        {
            // The weights run from the first to the last, so these two settle nearly every ball.
            (double first, double last) = (balls.Weight(depth, mu, 1), balls.Weight(depth, mu, balls.Orders));
            if (beta >= first == beta >= last)
                return beta >= first;

            for (int order = 1; order <= balls.Orders; order++)
            {
                Span<double> own = rows[(balls.Rows(order - 1) * n)..(balls.Rows(order) * n)];
                Vectors.Scale(Math.Sqrt(balls.Weight(depth, mu, order)), own);
            }

            return gram.LargestEigenvalue(rows) <= 1;
        }
    }
}
