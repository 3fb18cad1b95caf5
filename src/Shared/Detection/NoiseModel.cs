using EitCluster.LinearAlgebra;
using EitCluster.Sampling;

namespace EitCluster.Detection;

/// <summary>Measurement noise as in the paper. A level is the noise's spectral norm over that of L.</summary>
internal static class NoiseModel
{
    /// <summary>Keeps the noise's counters apart from the samplers', which may have the same seed.</summary>
    private const ulong Stream = 0x6E6F697365UL << 24;

    /// <summary>L + level·‖L‖₂·E/‖E‖₂, with the entries of E independent and uniform in (−1, 1).</summary>
    public static Matrix Add(Matrix difference, double level, ulong seed)
    {
        var noise = Matrix.Create(
            difference.Rows,
            difference.Columns,
            (i, j) => 2 * Philox.Uniform(Philox.Bits(seed, (ulong)i << 32 | (uint)j, Stream).Low) - 1);
        return difference.Plus(level * SpectralNorm(difference) / SpectralNorm(noise), noise);
    }

    /// <summary>
    /// The true L is symmetric, so its skew part is all noise; independent entries put 1/√2 of their norm there.
    /// </summary>
    public static double LevelFromAsymmetry(Matrix difference)
    {
        double skew = SpectralNorm(difference - difference.Transpose()) / 2;
        return skew == 0 ? 0 : Math.Sqrt(2) * skew / Math.Max(SpectralNorm(difference.Symmetrised()), skew);
    }

    /// <summary>The spectral norm of a square matrix of independent entries: 2√n times their deviation.</summary>
    public static double NormPerDeviation(int size) => 2 * Math.Sqrt(size);

    public static double SpectralNorm(Matrix a)
    {
        double largest = a.Values.Max(Math.Abs);
        if (largest == 0)
            return 0;
        Matrix scaled = 1 / largest * a;
        return largest * Math.Sqrt(SymmetricEigen.Of(scaled.TransposeTimes(scaled)).Values[0]);
    }
}
