using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Detection;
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
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double Seconds { get; init; }
}
