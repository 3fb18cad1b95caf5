using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>
/// The Monotonicity Method for anomalies of both signs (Harrach and Ullrich, SIAM J. Math. Anal. 45, 2013). Where the
/// definite method looks for balls inside the anomaly, this one looks for sets C around it: C holds the anomaly exactly
/// when −γG_C ≤ L ≤ γG_C for some γ, with G_C = σ₀∫_C ∇u₀·∇u₀.
/// </summary>
internal static class IndefiniteMonotonicity
{
    /// <summary>Each candidate is this much larger than the last.</summary>
    private const double Growth = 1.03;

    /// <summary>
    /// The smallest set that passes, out of those that grow along the Factorization Method's ranking. With finite data
    /// any set passes for a huge γ, so γ is the polarisability that the data themselves show.
    /// </summary>
    public static Image<bool> Enclosure(ModeGradients gradients, Factorization factorization)
    {
        (Spectrum spectrum, int[] ranking) = (gradients.Spectrum, factorization.Ranking);
        int n = spectrum.Values.Length;
        var data = Matrix.Create(n, n, (i, j) => i == j ? spectrum.Values[i] : 0);
        Matrix bound = spectrum.Floor * Matrix.Identity(n);
        int count = 0;
        while (count < ranking.Length && !(IsDefinite(bound + data) && IsDefinite(bound - data)))
        {
            int next = Math.Min(Math.Max(factorization.Found, (int)(count * Growth) + 1), ranking.Length);
            foreach (int[] batch in ranking[count..next].Chunk(ModeGradients.Batch))
            {
                Matrix rows = gradients.At(batch);
                bound = bound.Plus(factorization.Polarisability * gradients.Grid.CellArea, rows.TransposeTimes(rows));
            }

            count = next;
        }

        return factorization.FirstCells(count);
    }

    private static bool IsDefinite(Matrix a) => DenseCholesky.TryFactor(a) is not null;
}
