using EitCluster.Imaging;

namespace EitCluster.Detection;

/// <summary>What the methods found in one matrix.</summary>
/// <param name="Cutoff">The number of singular values that the Factorization Method used.</param>
/// <param name="Contrast">The α that the monotonicity tests used, given or estimated.</param>
/// <param name="Beta">The linearised test's threshold for that α.</param>
/// <param name="IsIndefinite">Whether <paramref name="MonotonicityMask"/> is from the variant for both signs.</param>
internal sealed record DetectionResult(
    DetectionOptions Options,
    Spectrum Spectrum,
    int Cutoff,
    double Contrast,
    double Beta,
    bool IsIndefinite,
    Image<double> Factorization,
    Image<bool> FactorizationMask,
    Image<double> Monotonicity,
    Image<bool> MonotonicityMask,
    Image<bool> NonlinearMask,
    FittedShapes Fit)
{
    public ImageGrid Grid => Factorization.Grid;

    public AnomalySign Sign => Spectrum.Sign;
}
