using EitCluster.Coordinator.Results;
using EitCluster.Coordinator.Runs;
using EitCluster.Forward;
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

        if (EnclosesBackground(plan.Body.Mesh))
            yield return "the anomaly encloses background, which the theorems exclude: expect its holes to be filled";
        if (plan.Study.Electrodes is not null)
            yield return "they assume all boundary currents; with electrodes, the masks only approximate the shape";
    }

    private static bool EnclosesBackground(Mesh mesh)
    {
        int[] twins = mesh.Twins();
        List<int> front = [Array.IndexOf(twins, -1) / mesh.Corners];
        HashSet<int> reached = [.. front];
        for (int i = 0; i < front.Count; i++)
        {
            front.AddRange(twins[(mesh.Corners * front[i])..(mesh.Corners * (front[i] + 1))]
                .Where(twin => twin >= 0).Select(twin => twin / mesh.Corners)
                .Where(cell => mesh.Cells[cell].Region == 0 && reached.Add(cell)));
        }

        return reached.Count < mesh.Cells.Count(cell => cell.Region == 0);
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
