using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Reports;
using EitCluster.Coordinator.Runs;
using EitCluster.Detection;
using EitCluster.Forward;
using EitCluster.Imaging;
using EitCluster.Shell;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Results;

/// <summary>A run's outcome in a dozen lines.</summary>
internal static class TerminalSummary
{
    public static void Print(TextWriter output, RunResult run, string folder)
    {
        output.WriteLine(run.Study.Title.Printable());
        output.Entry(
            "mesh",
            $"{Mesh(run.Plan.Body)}, {Wording.Counted(run.Plan.Model.Currents, "current")}",
            run.MeshShortfall);
        output.Entry("fields", run.Study.Pixels.Zip(run.Plan.Conductivity.Pixels, Field));
        output.Entry("solver", Solver(run), run.Plan.Solver.Note);
        output.Entry("sampling", [Sampling(run.Sampling), .. Remarks(run.Sampling)]);
        output.Entry("levels", run.Plan.Levels.Describe(run.Sampling.Estimate.Samples, run.Plan.Study.Sampling.Levels));
        output.Entry(
            "cross-check",
            $"{run.Verdict.Keyword()}: {CrossCheck(run)}",
            run.CrossCheck is null ? null : run.Sfem.Note);
        output.Entry("errors", Errors(run.Budget), Dominant(run.Budget));
        output.Entry("contrast", Contrast(run.Plan.Contrast.Anomaly));
        output.Entry("sensitivity", Sensitivity(run));
        output.Entry("detection", Detection(run.Detection, run.Study));
        output.Entry("with noise", run.Noisy is { } noisy ? Detection(noisy.Detection, run.Study) : []);
        output.Entry(
            "results", $"{Path.Combine(folder, "report.html")}, after {Wording.Duration(run.Timings.Elapsed)}");
    }

    public static string Mesh(Discretisation body) => body.Basis.Order == 1
        ? $"{body.Mesh.Nodes.Length:N0} nodes"
        : $"{body.Mesh.Nodes.Length:N0} nodes, order {body.Basis.Order}, {body.Basis.Count:N0} unknowns";

    /// <summary>The reason for the verdict.</summary>
    public static string CrossCheck(RunResult run) => run switch
    {
        { Audit: { Passes: false } audit } =>
            $"the audited sample differs by {audit.Error.Brief()} between two solvers, "
            + $"where {audit.Allowance.Brief()} is allowed",
        { CrossCheck: { } check, Sfem.Solution: { } sfem } =>
            $"SFEM of degree {sfem.Degree} differs by {run.Relative(check.Distance).Brief()}, "
            + $"where {run.Relative(check.Allowance).Brief()} is allowed"
            + (run.Verdict != Verdict.Inconclusive ? ""
                : check.Truncation > check.Sampling ? ", which shows nothing: the laws are too wide for this degree"
                : ", which shows nothing: the samples are too few"),
        { Bound: { Holds: false } bound } =>
            $"the mean lies outside its two-sided bound by {run.Relative(bound.Excess).Brief()}",
        { Bound: not null } => $"{run.Sfem.Note}; the two-sided bound holds",
        _ => run.Sfem.Note!,
    };

    public static string Contrast(Contrast contrast) => contrast.Condition switch
    {
        ContrastCondition.Conductive => $"condition (a) holds: the anomaly is conductive, with α = {contrast.Alpha:G3}",
        ContrastCondition.Resistive => $"condition (b) holds: the anomaly is resistive, with α = {contrast.Alpha:G3}",
        _ => "neither condition holds, so the theorems do not promise that the masks are right",
    };

    private static string? Field(Pixel pixel, Expansion field) => pixel.Law is FieldLaw
        ? $"\"{pixel.Name}\": {Wording.Counted(field.Terms, "term")}, with {field.VarianceKept:0.0%} of the variance"
        : null;

    private static string Solver(RunResult run) =>
        $"{run.Plan.Model.Kind.Keyword()}, {run.Plan.Model.Unknowns:N0} unknowns"
        + (run.Audit is { } audit ? $"; one sample is within {audit.Error.Brief()} of {audit.Against.Keyword()}" : "");

    private static string Sampling(SamplingOutcome sampling) =>
        $"{sampling.Estimate.Samples:N0} samples ({sampling.Plan.Settings.Name}) "
        + $"in {Wording.Duration(sampling.Seconds)}; standard error {sampling.Estimate.RelativeStandardError.Brief()}";

    public static IEnumerable<string> Remarks(SamplingOutcome sampling)
    {
        SamplingSettings asked = sampling.Plan.Settings;
        if (sampling.Estimate.Samples > asked.Samples)
            yield return $"rounded up from {asked.Samples:N0} to suit the error estimate";
        if (sampling.ResumedFrom > 0)
            yield return $"{sampling.ResumedFrom:N0} of them came from the checkpoint";
        if (sampling.ToleranceMet is { } met && asked.Tolerance is { } tolerance)
        {
            yield return met
                ? $"the tolerance of {tolerance.Brief()} is met"
                : $"the budget ended before the tolerance of {tolerance.Brief()} was met; raise --samples to go on";
        }
    }

    private static IEnumerable<string> Sensitivity(RunResult run) => run.Study.Pixels.Zip(run.Indices ?? [])
        .OrderByDescending(pixel => pixel.Second.TotalOrder.Value).Take(3)
        .Select(pixel =>
            $"\"{pixel.First.Name.Shortened()}\": first order {SensitivitySection.Text(pixel.Second.FirstOrder)}, "
            + $"total {SensitivitySection.Text(pixel.Second.TotalOrder)}");

    private static string Errors(ErrorBudget budget) =>
        $"sampling {budget.Sampling.Brief()}, solver {budget.Solver.Brief()}, "
        + $"mesh {budget.Mesh?.Brief() ?? "not estimated"}"
        + (budget.SfemTruncation is { } truncation ? $"; SFEM truncation {truncation.Brief()}" : "");

    private static string? Dominant(ErrorBudget budget) => budget.Total == 0
        ? null
        : $"the {budget.Dominant.Keyword()} error dominates: trust {Wording.Counted(budget.Digits, "digit")}; "
            + $"further digits need {budget.Remedy}";

    private static string[] Detection(DetectionResult detection, Study study)
    {
        if (detection.Grid.Truth(study.Pixels.Select(pixel => pixel.Shape)) is not { } truth)
            return [detection.Finding(), "the anomaly falls between the centres of the cells: raise detection.grid"];
        return
        [
            detection.Finding(),
            $"overlap with the truth: fit {detection.Fit.Mask.Overlap(truth):F2}, "
            + $"factorization {detection.FactorizationMask.Overlap(truth):F2}, "
            + $"monotonicity (an outer bound) {detection.MonotonicityMask.Overlap(truth):F2}",
        ];
    }
}
