using EitCluster.Forward;
using EitCluster.LinearAlgebra;

namespace EitCluster.Sfem;

/// <summary>How far the SFEM mean of some degree is from that of infinite degree, in the Frobenius norm.</summary>
internal static class Truncation
{
    /// <param name="maps">The means of the last three degrees, or of degrees 0 and 1.</param>
    /// <param name="upperBound">L(E(σ⁻¹)⁻¹), which no degree exceeds.</param>
    public static double Estimate(IReadOnlyList<Matrix> maps, Matrix upperBound, RandomConductivity conductivity)
    {
        double last = (maps[^1] - maps[^2]).FrobeniusNorm, gap = (upperBound - maps[^1]).FrobeniusNorm;
        double tail = maps.Count < 3
            ? gap
            : GeometricTail((maps[^2] - maps[^3]).FrobeniusNorm, last, SlowestRatio(conductivity));
        return Math.Max(last, Math.Min(tail, gap));
    }

    /// <summary>
    /// The steps shrink about geometrically, which would leave ρ/(1 − ρ) of the last one. But ρ creeps up with the
    /// degree, the more the nearer it is to 1, and with Hermite polynomials a single step can be small by chance. The
    /// factors here cover the scalar problem E 1/(1 + σ) for laws of every width; <c>TruncationTests</c> holds that.
    /// </summary>
    private static double GeometricTail(double before, double last, double slowest)
    {
        double ratio = Math.Min(0.95, last < before ? Math.Max(last / before, slowest) : 1);
        return Math.Max(last, before * slowest / 4) * Math.Max(1, 2 * ratio / ((1 - ratio) * (1 - ratio)));
    }

    /// <summary>A floor for ρ, from how far the widest law's two means lie apart.</summary>
    private static double SlowestRatio(RandomConductivity conductivity) => conductivity.PerCell((pixel, cell) =>
    {
        double spread = 1 - pixel.HarmonicMean(cell) / pixel.Mean(cell);
        return pixel.IsLogNormal ? spread : spread * spread;
    }).Max();
}
