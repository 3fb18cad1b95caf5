using EitCluster.Forward;
using EitCluster.Studies;

namespace EitCluster.Detection;

/// <summary>All that detection is told besides L and the background. None of it describes a shape.</summary>
/// <param name="BallRadius">In the domain's units.</param>
/// <param name="Contrast">The theorems' α, relative to the background; null to estimate it from the data.</param>
/// <param name="NoiseLevel">The spectral norm of the measurement noise over that of L. Not the sampling error.</param>
/// <param name="Cutoff">How many singular values the Factorization Method uses; null for those above the noise.</param>
/// <param name="Indefinite">Neither contrast condition is known to hold, so assume no sign.</param>
internal sealed record DetectionOptions(
    int Grid,
    double BallRadius,
    double? Contrast = null,
    double NoiseLevel = 0,
    int? Cutoff = null,
    bool Indefinite = false)
{
    /// <summary>The spectral norm of any known systematic error in L, over that of L.</summary>
    public double ModelError { get; init; }

    /// <summary>What a study lets detection know: the contrast and the noise level, but not the pixels.</summary>
    public static DetectionOptions Of(DetectionSettings settings, Contrast anomaly, NoiseSettings? noise) => new(
        settings.Grid,
        settings.BallRadius,
        settings.Contrast ?? anomaly.Alpha,
        noise?.Level ?? 0,
        noise?.Cutoff,
        anomaly.Condition == ContrastCondition.Neither);
}
