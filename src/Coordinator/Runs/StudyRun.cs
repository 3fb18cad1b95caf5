using EitCluster.Adaptivity;
using EitCluster.Coordinator.Cluster;
using EitCluster.Detection;
using EitCluster.LinearAlgebra;
using EitCluster.Sfem;
using EitCluster.Studies;
using Serilog;

namespace EitCluster.Coordinator.Runs;

/// <summary>
/// The main job:
/// <code>
/// study → mesh → model → samples on workers ─┐
///           │      └───→ SFEM actor ─────────┼→ cross-check → detection
///           └──────────→ audit, mesh error ──┘
/// </code>
/// </summary>
internal static class StudyRun
{
    public static async Task<RunResult> RunAsync(RunRequest request, SamplingSession session)
    {
        Timings timings = session.Timings;
        Study study = KeepingSavedSolver(KeepingSavedNodes(request.Study, session), session);
        Require(session, SampleFacts.Of(study));
        session.Require("sampling.table", SampleFacts.Of(study.Sampling.Table));
        session.Require("[sensitivity]", study.Sensitivity ? "present" : null);

        MeshChoice? stored =
            session.Saved(SampleFacts.MeshFile) is { } name ? MeshArchive.Read(request.Folder, name) : null;
        MeshedStudy meshed = timings.Of("mesh", () => MeshedStudy.Of(study, stored));
        Task<SecondOpinion> checking = Dedicated.Run(() =>
            timings.Of("audit", () => SecondOpinion.Of(study with { Sampling = request.Sampling }, meshed)));
        session.Stage = "model";
        RunPlan plan = timings.Of("model", () => RunPlan.Of(study, meshed));
        Require(session, SampleFacts.Of(plan));
        if (study.Sampling.Levels != 1)
            plan = plan with { Levels = timings.Of("levels", () => Levels.Of(plan, session.Saved, request.Folder)) };
        session.Require(Levels.Fact, plan.Levels.Shares);
        session.Require(Levels.MeshFact, plan.Levels.CoarserMesh?.Name);
        meshed.Archive?.Write(request.Folder);
        plan.Levels.Keep(request.Folder);

        double start = timings.Elapsed;
        (SamplingOutcome sampling, SfemOutcome sfem) = await session.RunAsync(
            plan.Sampled,
            request.Sampling with { Levels = plan.Levels.All.Count },
            plan.Blocks,
            stop => timings.Of("sfem", () => Sfem(plan, stop)));
        timings.Add(new Stage("sampling", start, sampling.Seconds));

        Matrix difference = sampling.Estimate.Mean;
        Task<DetectedMap?> noisy = Dedicated.Run(() => study.Noise is { } noise
            ? timings.Of("noisy_detection", () => Detect(plan, difference, noise))
            : null);
        DetectedMap clean = timings.Of("detection", () => Detect(plan, difference, noise: null));

        SecondOpinion second = await checking;
        var audit = Audit.Of(plan, second.Sample, second.Map);
        return new RunResult(plan, sampling, sfem, audit, second.MeshError, clean.Detection, await noisy, timings);
    }

    /// <summary>The default was once 33,000 nodes, and the samples that were drawn on them are worth keeping.</summary>
    private static Study KeepingSavedNodes(Study study, SamplingSession session)
    {
        if (!study.MeshIsDefault || !int.TryParse(session.Saved(SampleFacts.MeshNodes), out int nodes))
            return study;
        Log.Information(
            "Keeping the checkpoint's mesh of {Nodes:N0} nodes and linear elements. For the default tolerance of "
            + "{Tolerance:0e0}, use --fresh or another --out.",
            nodes,
            study.MeshTolerance);
        return study with { MeshNodes = nodes, MeshTolerance = null };
    }

    /// <summary>
    /// A study that now asks for more samples could tip <c>auto</c> the other way, and lose the old ones.
    /// </summary>
    private static Study KeepingSavedSolver(Study study, SamplingSession session) =>
        study.Solver.Kind == SolverKind.Auto
        && Enum.TryParse(session.Saved(SampleFacts.SolverKind), ignoreCase: true, out SolverKind saved)
            ? study with { Solver = study.Solver with { Kind = saved } }
            : study;

    private static void Require(SamplingSession session, IEnumerable<(string Name, string Value)> facts)
    {
        foreach ((string name, string value) in facts)
            session.Require(name, value);
    }

    private static SfemOutcome Sfem(RunPlan plan, CancellationToken stop) =>
        plan.WhyNoSfem is { } reason
            ? new SfemOutcome(null, reason)
            : StochasticFem.Solve(plan.Solver.Operator!, plan.Conductivity, plan.SfemDegree, plan.SfemBudget, stop);

    private static DetectedMap Detect(RunPlan plan, Matrix difference, NoiseSettings? noise)
    {
        var options = DetectionOptions.Of(plan.Study.Detection, plan.Contrast.Anomaly, noise);
        Matrix data = noise is null ? difference : NoiseModel.Add(difference, noise.Level, noise.Seed);
        return new DetectedMap(data, Detector.Detect(data, plan.Body.Background, options));
    }
}
