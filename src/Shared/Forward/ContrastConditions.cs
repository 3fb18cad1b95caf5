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
internal sealed record Contrast(double Mean, double HarmonicMean, double Background)
{
    // A mean that equals the background but for round-off is no contrast.
    private const double Slack = 1e-12;

    public ContrastCondition Condition =>
        HarmonicMean > Background * (1 + Slack) ? ContrastCondition.Conductive
        : Mean < Background * (1 - Slack) ? ContrastCondition.Resistive
        : ContrastCondition.Neither;

    /// <summary>The largest α for which the condition holds.</summary>
    public double? Alpha => Condition switch
    {
        ContrastCondition.Conductive => HarmonicMean / Background - 1,
        ContrastCondition.Resistive => 1 - Mean / Background,
        _ => null,
    };
}

/// <summary>Whether the theorems apply to a study, pixel by pixel and as a whole.</summary>
internal sealed record ContrastConditions(IReadOnlyList<Contrast> Pixels)
{
    public Contrast Anomaly => new(Pixels.Max(p => p.Mean), Pixels.Min(p => p.HarmonicMean), Pixels[0].Background);

    public static ContrastConditions Of(RandomConductivity conductivity, double background) => new(
    [
        .. from pixel in conductivity.Pixels
           let cells = Enumerable.Range(0, pixel.Cells)
           select new Contrast(cells.Max(pixel.Mean), cells.Min(pixel.HarmonicMean), background),
    ]);
}
