using EitCluster.Coordinator.Reports;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Detection;
using EitCluster.Imaging;
using EitCluster.Instruments;

namespace EitCluster.Coordinator.Examinations;

/// <summary>Everything that <c>eit detect</c> reports.</summary>
/// <param name="NoiseSource">Where the noise level came from, in a few words.</param>
/// <param name="Study">The study that described a matrix's domain, if any did.</param>
/// <param name="Tank">What was learnt from a measurement file; null for a matrix.</param>
internal sealed record DetectOutcome(
    DetectRequest Request,
    string Title,
    DetectionResult Detection,
    Scene Scene,
    string NoiseSource,
    string? Study = null,
    TankData? Tank = null)
{
    private const double Moderate = 30, Strong = 60;

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>A tank's image that assumes no shape: ln(σ/σ₀).</summary>
    public Image<double>? Linearised { get; init; }

    /// <summary>Null unless every frame was imaged.</summary>
    public TankSeries? Series { get; init; }

    public double Seconds { get; init; }

    /// <summary>What was found, with its caveat if the inclusions do not tell what changed.</summary>
    public string Finding => Detection.Finding() + (Tank?.Verdict is null
        ? Tank is { FramesVary: true } ? " in the average of frames that vary" : ""
        : Detection.Fit.Inclusions.Count == 0 ? ", but the frames differ from the reference"
        : ", but the fit is bad");

    /// <summary>The log-likelihood that a tank's fit loses without an inclusion; null for a matrix.</summary>
    public double? Evidence(LabelledPiece piece) =>
        Tank?.EvidenceAt(piece.Centroid, piece.Sign == AnomalySign.Conductive);

    /// <summary>The same as a word and its figure.</summary>
    public string? EvidenceInWords(LabelledPiece piece) => Evidence(piece) is { } gain
        ? $"{(gain < Moderate ? "weak" : gain < Strong ? "moderate" : "strong")} ({gain:F0})"
        : null;
}
