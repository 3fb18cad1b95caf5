using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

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
    // Smaller correlations than e to the minus this would only breed slow subnormal numbers.
    private const double LargestExponent = 100;

    /// <summary>
    /// With s = √(2ν)·distance/Length: e⁻ˢ for ν = 1/2, (1 + s)e⁻ˢ for ν = 3/2, (1 + s + s²/3)e⁻ˢ for ν = 5/2.
    /// The Gaussian is their limit as ν grows, exp(−distance²/2Length²).
    /// </summary>
    /// <param name="squaredDistances">Are overwritten.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Correlate(Span<double> squaredDistances, Span<double> correlations)
    {
        (double scale, double linear, double quadratic) = Kind switch
        {
            CovarianceKind.Exponential => (1.0, 0.0, 0.0),
            CovarianceKind.Matern32 => (3, 1, 0),
            CovarianceKind.Matern52 => (5, 1, 1.0 / 3),
            CovarianceKind.Gaussian => (0.5, 0, 0),
            _ => throw new UnreachableException(),
        };
        Span<double> s = squaredDistances;
        TensorPrimitives.Multiply(s, scale / (Length * Length), s);
        if (Kind != CovarianceKind.Gaussian)
            TensorPrimitives.Sqrt<double>(s, s);
        for (int i = 0; i < s.Length; i++)
            correlations[i] = -(s[i] = double.MinNative(s[i], LargestExponent));
        TensorPrimitives.Exp<double>(correlations, correlations);
        for (int i = 0; i < s.Length; i++)
            correlations[i] *= 1 + s[i] * (linear + quadratic * s[i]);
    }
}
