namespace EitCluster.Fitting;

/// <summary>
/// The fit's unknown: s = 1 − σ₀/σ for a conductor and σ/σ₀ − 1 for a resistor, so that metal is 1 and plastic −1.
/// It is the quantity that monotonicity bounds, L is close to linear in it, and a cut cell takes its mean.
/// </summary>
internal static class BoundedContrast
{
    /// <summary>A ratio of 1,000, which no data tell from a perfect conductor or insulator.</summary>
    public const double Largest = 0.999;

    /// <summary>σ/σ₀.</summary>
    public static double Ratio(double s) => s > 0 ? 1 / (1 - s) : 1 + s;

    /// <summary>(σ − σ₀)/(σ + (d − 1)σ₀), to which a disk's or a ball's dipole moment is proportional.</summary>
    public static double Polarisability(double s, int dimension) => (Ratio(s) - 1) / (Ratio(s) + dimension - 1);

    /// <summary>d(σ/σ₀)/ds.</summary>
    public static double Slope(double s) => s > 0 ? 1 / ((1 - s) * (1 - s)) : 1;
}
