using EitCluster.Coordinator.Results;
using EitCluster.Coordinator.Runs;
using EitCluster.Forward;
using EitCluster.Imaging;
using EitCluster.Meshing;
using EitCluster.Shell;

namespace EitCluster.Coordinator.Commands;

/// <summary>Whether a study meets what the detection theorems assume, and what follows where it does not.</summary>
internal static class Hypotheses
{
    public static IEnumerable<string> Of(RunPlan plan)
    {
        Contrast anomaly = plan.Contrast.Anomaly;
        yield return TerminalSummary.Contrast(anomaly);
        if (anomaly.Alpha is not { } alpha)
            yield return WhyNeither(plan);
        else if (plan.Study.Detection.Contrast is { } stated && stated > alpha)
            yield return $"but detection.contrast = {stated:G6} is above that, so monotonicity masks may miss parts";

        // Each separate part of the background has one counter-clockwise ring.
        if (plan.Body.Mesh.Outlines()[0].Parts.Count(ring => ring.SignedArea > 0) > 1)
            yield return "the anomaly encloses background, which the theorems exclude: expect its holes to be filled";
        if (plan.Study.Electrodes is not null)
            yield return "they assume all boundary currents; with electrodes, the masks only approximate the shape";
    }

    private static string WhyNeither(RunPlan plan)
    {
        string? First(ContrastCondition condition) => plan.Study.Pixels
            .Where((_, q) => plan.Contrast.Pixels[q].Condition == condition)
            .Select(pixel => $"pixel \"{pixel.Name.Shortened()}\"")
            .FirstOrDefault();

        return First(ContrastCondition.Neither) is { } indefinite
            ? $"{indefinite} needs a harmonic mean above the background's conductivity, or a mean below it"
            : $"{First(ContrastCondition.Conductive)} is conductive and {First(ContrastCondition.Resistive)} resistive";
    }
}
