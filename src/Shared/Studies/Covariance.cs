using System.Diagnostics;

namespace EitCluster.Studies;

internal enum CovarianceKind
{
    Exponential,
    Matern32,
    Matern52,
    Gaussian,
}

/// <summary>A stationary, isotropic correlation function of the Matérn family.</summary>
/// <param name="Terms">How many Karhunen–Loève terms to keep; null keeps enough for 99% of the variance.</param>
internal sealed record Covariance(CovarianceKind Kind, double Length, int? Terms = null)
{
    // With s = √(2ν)·distance/Length: e⁻ˢ for ν = 1/2, (1 + s)e⁻ˢ for ν = 3/2, (1 + s + s²/3)e⁻ˢ for ν = 5/2.
    // The Gaussian is their limit as ν grows, exp(−distance²/2Length²).
    public double Correlation(double distance)
    {
        double r = distance / Length;
        return Kind switch
        {
            CovarianceKind.Exponential => Math.Exp(-r),
            CovarianceKind.Matern32 => (1 + Math.Sqrt(3) * r) * Math.Exp(-Math.Sqrt(3) * r),
            CovarianceKind.Matern52 => (1 + Math.Sqrt(5) * r + 5 * r * r / 3) * Math.Exp(-Math.Sqrt(5) * r),
            CovarianceKind.Gaussian => Math.Exp(-r * r / 2),
            _ => throw new UnreachableException(),
        };
    }
}
