using EitCluster.Evaluation;
using EitCluster.Forward;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Runs;

/// <summary>All that is settled before the first sample. It follows from the study alone, on any machine.</summary>
/// <param name="Study">With the order, solver, blocks and contrast that the study left open filled in.</param>
internal sealed record RunPlan(Study Study, MeshedStudy Meshed, ContrastConditions Contrast, SolverChoice Solver)
{
    // With a tolerance, the sample count is only a ceiling, which few runs come near.
    private const long LikelySamplesToTolerance = 1 << 16;

    // Ten times what separates the full and the condensed solver at 200,000 nodes.
    private const double RoundOff = 1e-13;

    private const int UsualSfemDegree = 3;

    // What meshing, detection and the report take in any run, in floating-point operations of the same duration.
    private const double RestOfRun = 3e10;

    public Discretisation Body => Meshed.Body;

    public ForwardModel Model => Solver.Model;

    /// <summary>The model, and the cheaper ones that take most of its samples. Choosing those takes a pilot.</summary>
    public Levels Levels { get; init; } = Levels.One(Solver.Model);

    /// <summary>What the workers sample.</summary>
    public IForwardModel Sampled =>
        Meshed.Draws is { } draws ? new TableModel(Model, draws.Rows)
        : Study.Sensitivity
            ? new MultilevelModel(
                [.. Levels.All.Select(level => new Level(new SensitivityModel(level.Model), level.Points))])
        : Levels.Model;

    public RandomConductivity Conductivity => Model.Conductivity;

    /// <summary>
    /// Every further block repeats the factorisation, so there is one unless the study asks for more.
    /// </summary>
    public int Blocks => Study.Blocks ?? 1;

    /// <summary>
    /// A bound on the Frobenius norm of one sample's error on this mesh: the reduced solver's, and round-off. L is a
    /// difference of terms as large as Λ(σ₀), and loses a digit for each that a pixel outweighs the background by.
    /// </summary>
    public double SolverAccuracy
    {
        get
        {
            double contrast = Math.Max(10, Math.Max(Contrast.Anomaly.Mean, Body.Layers.Max()) / Body.Layers.Min());
            return Solver.ErrorBound + RoundOff * contrast * Body.Background.Map.FrobeniusNorm;
        }
    }

    public int SfemDegree => Study.SfemDegree ?? UsualSfemDegree;

    /// <summary>
    /// The operations that SFEM may take if the study names no degree, so that it at most doubles the run. It has one
    /// thread where the samples have two or more, and a tolerance may be met by few of them.
    /// </summary>
    public double SfemBudget => Study.SfemDegree is not null ? double.PositiveInfinity
        : RestOfRun + Model.FlopsPerSample / 2 * (Study.Sampling.Tolerance is null ? Study.Sampling.Samples : 1024);

    public string? WhyNoSfem =>
        Study.SfemDegree == 0 ? "sfem.degree is 0"
        : Meshed.Draws is not null ? "SFEM needs independent laws, and the samples are a table's rows"
        : Solver.Operator is null ? "SFEM needs the condensed operator, and the outlines are too long to condense"
        : null;

    public static RunPlan Of(Study study) => Of(study, MeshedStudy.Of(study));

    public static RunPlan Of(Study study, MeshedStudy meshed)
    {
        (Discretisation body, RandomConductivity conductivity) = (meshed.Body, meshed.Conductivity);
        SamplingSettings sampling = study.Sampling;
        long samples =
            Math.Min(sampling.Samples, sampling.Tolerance is null ? long.MaxValue : LikelySamplesToTolerance);
        int solves = study.Sensitivity ? SensitivityModel.SolvesPerSample(conductivity) : 1;
        var solver = SolverChoice.Of(body, conductivity, study.Solver, samples * solves);
        var contrast = ContrastConditions.Of(conductivity, body, meshed.Draws?.Means);
        Study settled = study with
        {
            MeshOrder = study.MeshTolerance is null ? study.MeshOrder : body.Basis.Order,
            Blocks = study.Blocks ?? 1,
            Solver = study.Solver with { Kind = solver.Model.Kind },
            Detection = study.Detection with { Contrast = study.Detection.Contrast ?? contrast.Anomaly.Alpha },
        };
        return new RunPlan(settled, meshed, contrast, solver);
    }
}
