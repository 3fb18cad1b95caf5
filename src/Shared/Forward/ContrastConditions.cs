namespace EitCluster.Forward;

/// <summary>Which hypothesis of the theorems holds: (a) E(σ⁻¹)⁻¹ ≥ σ₀(1 + α), or (b) E σ ≤ σ₀(1 − α).</summary>
internal enum ContrastCondition
{
    Neither,
    Conductive,
    Resistive,
}

/// <summary>The contrast conditions, at the worst points of a pixel or of the whole anomaly.</summary>
/// <param name="Mean">The largest E σ.</param>
/// <param name="HarmonicMean">The smallest E(σ⁻¹)⁻¹.</param>
/// <param name="MeanRatio">The largest E σ/σ₀.</param>
/// <param name="HarmonicRatio">The smallest E(σ⁻¹)⁻¹/σ₀.</param>
internal sealed record Contrast(double Mean, double HarmonicMean, double MeanRatio, double HarmonicRatio)
{
    // A mean that equals the background but for round-off is no contrast.
    private const double Slack = 1e-12;

    public ContrastCondition Condition =>
        HarmonicRatio > 1 + Slack ? ContrastCondition.Conductive
        : MeanRatio < 1 - Slack ? ContrastCondition.Resistive
        : ContrastCondition.Neither;

    /// <summary>The largest α for which the condition holds.</summary>
    public double? Alpha => Condition switch
    {
        ContrastCondition.Conductive => HarmonicRatio - 1,
        ContrastCondition.Resistive => 1 - MeanRatio,
        _ => null,
    };

    /// <summary>The conditions throughout several parts.</summary>
    public static Contrast Worst(IEnumerable<Contrast> parts) => parts.Aggregate((a, b) => new Contrast(
        Math.Max(a.Mean, b.Mean),
        Math.Min(a.HarmonicMean, b.HarmonicMean),
        Math.Max(a.MeanRatio, b.MeanRatio),
        Math.Min(a.HarmonicRatio, b.HarmonicRatio)));
}

/// <summary>Whether the theorems apply to a study, pixel by pixel and as a whole.</summary>
internal sealed record ContrastConditions(IReadOnlyList<Contrast> Pixels)
{
    public Contrast Anomaly => Contrast.Worst(Pixels);

    /// <param name="means">Each cell's two means, if not those of its law.</param>
    public static ContrastConditions Of(
        RandomConductivity conductivity, Discretisation body, (double[] Plain, double[] Harmonic)? means = null)
    {
        (double Least, double Greatest)[] under = body.BackgroundUnder(conductivity);
        return Of(conductivity, cell => under[cell], means);
    }

    /// <param name="under">σ₀ under each cell.</param>
    public static ContrastConditions Of(
        RandomConductivity conductivity,
        Func<int, (double Least, double Greatest)> under,
        (double[] Plain, double[] Harmonic)? given = null)
    {
        (double[] means, double[] harmonic) = given ?? (conductivity.Means(), conductivity.HarmonicMeans());
        Contrast At(int c) => new(means[c], harmonic[c], means[c] / under(c).Least, harmonic[c] / under(c).Greatest);
        return new([.. conductivity.Pixels.Select(
            (pixel, q) => Contrast.Worst(Enumerable.Range(conductivity.FirstCell(q), pixel.Cells).Select(At)))]);
    }
}
