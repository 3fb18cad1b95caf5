using System.Text.Json.Nodes;
using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Reports;
using EitCluster.Coordinator.Runs;
using EitCluster.Evaluation;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Sfem;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Results;

/// <summary>
/// A run's <c>summary.json</c>. Scripts rely on these keys, so each is spelt out here and none follows from a name in
/// the code. Errors are relative to ‖L‖, in the Frobenius norm.
/// </summary>
internal static class RunSummary
{
    private const int Format = 1;

    public static JsonObject Of(RunResult run)
    {
        Shape[] truth = [.. run.Study.Pixels.Select(pixel => pixel.Shape)];
        return new JsonObject
        {
            ["format"] = Format,
            ["command"] = "run",
            ["version"] = Page.Version,
            ["processor"] = Wire.Processor,
            ["title"] = run.Study.Title,
            ["dimension"] = run.Study.Dimension,
            ["currents"] = run.Plan.Model.Currents,
            ["norm"] = run.Difference.FrobeniusNorm,
            ["mesh"] = Mesh(run),
            ["solver"] = Solver(run),
            ["sampling"] = Sampling(run.Sampling, run.Plan, run.Deviation),
            ["sfem"] = Sfem(run),
            ["cross_check"] = CrossCheck(run),
            ["error_budget"] = Budget(run.Budget),
            ["contrast"] = Contrast(run.Plan.Contrast.Anomaly),
            ["pixels"] =
                List(run.Study.Pixels.Index(), pixel => Pixel(run.Plan, pixel.Index, run.Indices?[pixel.Index])),
            ["backgrounds"] =
                List(run.Study.Backgrounds, b => new() { ["name"] = b.Name, ["conductivity"] = b.Conductivity }),
            ["detection"] = DetectionFiles.Summary(run.Detection, truth),
            ["noisy_detection"] = run.Noisy is { } noisy ? DetectionFiles.Summary(noisy.Detection, truth) : null,
            ["stages"] = List(run.Timings.Stages, Stage),
            ["seconds"] = run.Timings.Elapsed,
        };
    }

    private static JsonObject Mesh(RunResult run) => new()
    {
        ["nodes"] = run.Plan.Body.Mesh.Nodes.Length,
        ["triangles"] = run.Study.Dimension == 2 ? run.Plan.Body.Mesh.Cells.Length : null,
        ["tetrahedra"] = run.Study.Dimension == 3 ? run.Plan.Body.Mesh.Cells.Length : null,
        ["order"] = run.Plan.Body.Basis.Order,
        ["unknowns"] = run.Plan.Body.Basis.Count,
        ["tolerance"] = run.Study.MeshTolerance,
        ["tolerance_met"] = run.MeshToleranceMet,
        ["note"] = run.MeshShortfall,
        ["outline_nodes"] = run.Plan.Body.Outline.Length,
        ["second_mesh_nodes"] = run.MeshError?.ReferenceUnknowns,
    };

    private static JsonObject Solver(RunResult run) => new()
    {
        ["kind"] = run.Plan.Model.Kind.Keyword(),
        ["note"] = run.Plan.Solver.Note,
        ["unknowns"] = run.Plan.Model.Unknowns,
        ["flops_per_sample"] = run.Plan.Model.FlopsPerSample,
        ["error_bound"] = run.Plan.Model is ReducedModel reduced ? run.Relative(reduced.ErrorBound) : null,
        ["audit_error"] = run.Audit?.Error,
        ["audit_allowance"] = run.Audit?.Allowance,
        ["audit_against"] = run.Audit?.Against.Keyword(),
    };

    private static JsonObject Sampling(SamplingOutcome sampling, RunPlan plan, Deviation deviation) => new()
    {
        ["method"] = sampling.Plan.Settings.Name,
        ["seed"] = sampling.Plan.Settings.Seed,
        ["variables"] = plan.Model.Variables,
        ["blocks"] = plan.Blocks,
        ["replicates"] = sampling.Plan.Replicates,
        ["samples"] = sampling.Estimate.Samples,
        ["deviation_samples"] = deviation.Samples,
        ["requested_samples"] = sampling.Plan.Settings.Samples,
        ["rounded_up"] = sampling.Estimate.Samples > sampling.Plan.Settings.Samples,
        ["relative_standard_error"] = sampling.Estimate.RelativeStandardError,
        ["relative_interval"] = sampling.Estimate.RelativeInterval,
        ["tolerance"] = sampling.Plan.Settings.Tolerance,
        ["tolerance_met"] = sampling.ToleranceMet,
        ["seconds"] = sampling.Seconds,
        ["resumed_from"] = sampling.ResumedFrom,
        ["unreachable"] = sampling.Unreachable,
        ["levels"] = List(plan.Levels.All, level => Level(level, sampling.Estimate.Samples)),
        ["history"] = List(sampling.History, Error),
        ["workers"] = List(sampling.Workers, Worker),
    };

    private static JsonObject Level(NamedLevel level, long samples) => new()
    {
        ["name"] = level.Name,
        ["solver"] = level.Model.Kind.Keyword(),
        ["unknowns"] = level.Model.Unknowns,
        ["flops_per_solve"] = level.Model.FlopsPerSample,
        ["points"] = level.Points * (decimal)samples,
    };

    private static JsonObject Error(ErrorRecord error) => new()
    {
        ["samples"] = error.Samples,
        ["relative_standard_error"] = error.RelativeStandardError,
        ["relative_interval"] = error.RelativeInterval,
    };

    private static JsonObject Sfem(RunResult run) => new()
    {
        ["degree"] = run.Sfem.Solution?.Degree,
        ["polynomials"] = run.Sfem.Solution?.BasisSize,
        ["iterations"] = run.Sfem.Solution?.Iterations,
        ["note"] = run.Sfem.Note,
    };

    private static JsonObject CrossCheck(RunResult run)
    {
        double? Relative(Func<CrossCheck, double> norm) =>
            run.CrossCheck is { } check ? run.Relative(norm(check)) : null;

        return new JsonObject
        {
            ["verdict"] = run.Verdict.Keyword(),
            ["reason"] = TerminalSummary.CrossCheck(run),
            ["distance"] = Relative(check => check.Distance),
            ["allowance"] = Relative(check => check.Allowance),
            ["bound_excess"] = run.Bound is { } bound ? run.Relative(bound.Excess) : null,
            ["standard_errors"] = run.CrossCheck?.StandardErrors,
        };
    }

    private static JsonObject Budget(ErrorBudget budget) => new()
    {
        ["sampling"] = budget.Sampling,
        ["solver"] = budget.Solver,
        ["sfem_truncation"] = budget.SfemTruncation,
        ["mesh"] = budget.Mesh,
        ["total"] = budget.Total,
        ["dominant"] = budget.Dominant.Keyword(),
    };

    private static JsonObject Contrast(Contrast contrast) => new()
    {
        ["condition"] = contrast.Condition.Keyword(),
        ["alpha"] = contrast.Alpha,
        ["mean"] = contrast.Mean,
        ["harmonic_mean"] = contrast.HarmonicMean,
    };

    private static JsonObject Pixel(RunPlan plan, int q, SobolIndices? indices) => new()
    {
        ["name"] = plan.Study.Pixels[q].Name,
        ["variables"] = plan.Conductivity.Pixels[q].Terms,
        ["variance_kept"] = plan.Conductivity.Pixels[q].VarianceKept,
        ["contrast"] = Contrast(plan.Contrast.Pixels[q]),
        ["first_order"] = indices?.FirstOrder.Value,
        ["first_order_interval"] = indices?.FirstOrder.Interval,
        ["total_order"] = indices?.TotalOrder.Value,
        ["total_order_interval"] = indices?.TotalOrder.Interval,
    };

    private static JsonObject Worker(WorkerTally worker) => new()
    {
        ["name"] = worker.Name,
        ["threads"] = worker.Threads,
        ["units"] = worker.Units,
        ["samples"] = worker.Samples,
        ["seconds"] = worker.Seconds,
        ["times_lost"] = worker.TimesLost,
        ["processor"] = worker.Processor,
        ["release"] = worker.Release,
    };

    private static JsonObject Stage(Stage stage) =>
        new() { ["name"] = stage.Name, ["start"] = stage.Start, ["seconds"] = stage.Seconds };

    private static JsonArray List<T>(IEnumerable<T> items, Func<T, JsonObject> describe) =>
        new([.. items.Select(describe)]);
}
