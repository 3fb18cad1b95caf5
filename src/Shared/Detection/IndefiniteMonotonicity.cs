using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>
/// The Monotonicity Method for anomalies of both signs (Harrach and Ullrich, SIAM J. Math. Anal. 45, 2013). Where the
/// definite method looks for balls inside the anomaly, this one looks for sets C around it: C holds the anomaly exactly
/// when −γ₋G_C ≤ L ≤ γ₊G_C for some γ₋ and γ₊, with G_C = σ₀∫_C ∇u₀·∇u₀.
/// </summary>
internal static class IndefiniteMonotonicity
{
    /// <summary>Each candidate is this much larger than the last.</summary>
    private const double Growth = 1.03;

    /// <summary>
    /// The smallest set that passes, out of those that grow along the Factorization Method's ranking. With finite data
    /// any set passes for a huge γ, so each γ is the polarisability that the modes of its sign show.
    /// </summary>
    public static Image<bool> Enclosure(ModeGradients gradients, Factorization factorization)
    {
        Spectrum spectrum = gradients.Spectrum;
        (int[] ranking, int count) = (factorization.Ranking, factorization.Found);
        Matrix energy = gradients.Energy(ranking[..count]);
        double Polarisability(int sign) => Math.Exp(Enumerable.Range(0, spectrum.Rank)
            .Where(k => sign * spectrum.Values[k] > 0)
            .Select(k => Math.Log(spectrum.Magnitude(k) / energy[k, k]))
            .DefaultIfEmpty(Math.Log(factorization.Polarisability))
            .Average());

        (double resistive, double conductive) = (Polarisability(1), Polarisability(-1));
        bool Bounds(int sign, double gamma) => DenseCholesky.TryFactor(Matrix.Create(energy.Rows, energy.Rows, (i, j) =>
            gamma * energy[i, j] + (i == j ? spectrum.Floor - sign * spectrum.Values[i] : 0))) is not null;

        while (count < ranking.Length && !(Bounds(1, resistive) && Bounds(-1, conductive)))
        {
            int next = Math.Min((int)(count * Growth) + 1, ranking.Length);
            (energy, count) = (energy + gradients.Energy(ranking[count..next]), next);
        }

        return factorization.FirstCells(count);
    }
}
