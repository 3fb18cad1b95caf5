using EitCluster.Adaptivity;
using EitCluster.Coordinator.Cluster;
using EitCluster.Detection;
using EitCluster.Evaluation;
using EitCluster.LinearAlgebra;
using EitCluster.Sfem;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Runs;

internal enum Verdict
{
    Agree,
    Disagree,
    Inconclusive,
    Skipped,
}

/// <summary>A matrix L, and what the methods found in it.</summary>
internal sealed record DetectedMap(Matrix Difference, DetectionResult Detection);

/// <summary>Everything that a finished run knows.</summary>
/// <param name="Audit">Null when no second solver can take the study.</param>
/// <param name="MeshError">Null when the mesh is too large to check.</param>
/// <param name="Noisy">Null when the study asks for no noise.</param>
internal sealed record RunResult(
    RunPlan Plan,
    SamplingOutcome Sampling,
    SfemOutcome Sfem,
    Audit? Audit,
    MeshError? MeshError,
    DetectionResult Detection,
    DetectedMap? Noisy,
    Timings Timings)
{
    /// <summary>The study as it was run, with nothing left open.</summary>
    public Study Study => Plan.Study with
    {
        Sampling = Sampling.Plan.Settings,
        SfemDegree = Plan.Study.SfemDegree ?? Sfem.Solution?.Degree ?? Plan.SfemDegree,
        Noise = Noisy?.Detection.Cutoff is > 0 and var cutoff
            ? Plan.Study.Noise! with { Cutoff = cutoff }
            : Plan.Study.Noise,
    };

    /// <summary>L = E Λ(σ) − Λ(σ₀).</summary>
    public Matrix Difference => Sampling.Estimate.Mean;

    /// <summary>E Λ(σ).</summary>
    public Matrix Expected => Plan.Body.Background.Map + Difference;

    /// <summary>Null when SFEM gave no solution; <see cref="SfemOutcome.Note"/> says why.</summary>
    public CrossCheck? CrossCheck { get; } =
        Sfem.Solution is { } sfem ? CrossCheck.Of(Sampling.Estimate, sfem, Plan.SolverAccuracy) : null;

    public TwoSidedBound? Bound { get; } = TwoSidedBound.Of(Plan, Sampling.Estimate.Mean);

    public Deviation Deviation { get; } = Deviation.Of(Plan, Sampling);

    /// <summary>One for each pixel; null unless the study asks for them.</summary>
    public IReadOnlyList<SobolIndices>? Indices { get; } =
        Plan.Study.Sensitivity ? SensitivityModel.Indices(Plan.Conductivity, Sampling.Estimate) : null;

    public Verdict Verdict =>
        Audit?.Passes == false || CrossCheck?.Agrees == false || Bound?.Holds == false ? Verdict.Disagree
        : CrossCheck is null ? Verdict.Skipped
        : CrossCheck.IsSharp ? Verdict.Agree
        : Verdict.Inconclusive;

    public ErrorBudget Budget => new(
        Sampling.Estimate.RelativeInterval,
        Math.Max(Relative(Plan.Solver.ErrorBound), Audit?.Error ?? 0),
        Sfem.Solution is { } sfem ? Relative(sfem.Truncation) : null,
        MeshError is null ? null : Relative(MeshError.Norm));

    /// <summary>Null if the study names no tolerance for the mesh.</summary>
    public bool? MeshToleranceMet => Study.MeshTolerance is { } tolerance ? Budget.Mesh <= tolerance : null;

    /// <summary>What was reached in place of the tolerance, and why; null if there is nothing to say.</summary>
    public string? MeshShortfall => MeshToleranceMet == false
        ? $"the mesh reaches {Budget.Mesh:0.0e0}, not the tolerance of {Study.MeshTolerance:0.#e0}. What limits it is "
          + (MeshError!.Limit ?? "that the samples' maps cancel in their mean. Lower mesh.tolerance")
        : null;

    /// <summary>A Frobenius norm over that of L; 0 when there is no anomaly to measure it against.</summary>
    public double Relative(double norm) => Difference.FrobeniusNorm is > 0 and var size ? norm / size : 0;
}
