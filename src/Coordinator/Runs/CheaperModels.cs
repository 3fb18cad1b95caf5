using EitCluster.Adaptivity;
using EitCluster.FiniteElements;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Solvers;
using EitCluster.Solvers.Reduction;
using EitCluster.Studies;
using Serilog;

namespace EitCluster.Coordinator.Runs;

/// <summary>
/// The models that could stand in for a run's own: the same body at lower orders, on a coarser mesh, or with a rough
/// reduced basis. All have the run's random variables. Checkpoints store their names.
/// </summary>
/// <param name="storedMesh">The coarser mesh of an earlier run of this study; by default one is made.</param>
internal sealed class CheaperModels(RunPlan plan, Mesh? storedMesh)
{
    public const string OnCoarserMesh = " on a coarser mesh";

    /// <summary>
    /// A reduced level's error is corrected, so it need only be small beside the scatter of the samples.
    /// </summary>
    private const double RoughTolerance = 1e-4;

    private const int HighestCoarseOrder = 3;

    private readonly Lazy<Mesh?> coarser = new(() => storedMesh ?? Coarser(plan));

    public Mesh? CoarserMesh => coarser.Value;

    /// <summary>Each is built when it is asked for, and is null if this study has no such model.</summary>
    public IEnumerable<(string Name, Func<ForwardModel?> Build)> All()
    {
        if (!plan.Conductivity.HasFields)
            yield return ("a rough reduced basis", Rough);

        // Nothing that is solved on a mesh is much cheaper than a reduced basis.
        if (plan.Model is ReducedModel)
            yield break;
        foreach (int order in Enumerable.Range(1, plan.Body.Basis.Order - 1))
            yield return ($"order {order}", () => On(plan.Body.Mesh, order));
        foreach (int order in Enumerable.Range(1, HighestCoarseOrder))
            yield return ($"order {order}{OnCoarserMesh}", () => CoarserMesh is { } mesh ? On(mesh, order) : null);
    }

    /// <summary>
    /// In floating-point operations. What is read once for each sample comes at the speed of memory, and a variable
    /// must be drawn and inverted, so those count for more than their arithmetic.
    /// </summary>
    public static double Cost(ForwardModel model)
    {
        long streamed = model.Conductivity.Pixels.Sum(pixel => pixel.Modes.Values.LongLength) + model switch
        {
            CondensedModel condensed => condensed.Operator.Anomaly.Values.Length,
            FullModel full => full.Operator.System.Values.Length,
            _ => 0,
        };
        return model.FlopsPerSample + 12.0 * streamed + 20.0 * model.Currents * model.Currents + 1e3 * model.Variables;
    }

    private static Mesh? Coarser(RunPlan plan) => plan.Study.Domain.Mesh is null
        && Attempt(() => StudyMeshes.Coarse(plan.Study, HighestCoarseOrder)) is { } mesh
        && mesh.Cells.Length <= plan.Body.Mesh.Cells.Length / 2
            ? mesh
            : null;

    /// <summary>
    /// A coarse model may fail where the run's own does not, as when a field reaches 0 at its points.
    /// </summary>
    private static T? Attempt<T>(Func<T> build)
        where T : class
    {
        try
        {
            return build();
        }
        catch (Exception fault) when (fault is InputException or NotPositiveDefiniteException)
        {
            Log.Debug("A cheaper model is left out: {Cause}", fault.Message);
            return null;
        }
    }

    private ReducedModel? Rough() => plan.Solver.Condensed is { } exact
        ? ReducedBasis.TryBuild(exact, RoughTolerance, flopsToBeat: plan.Model.FlopsPerSample / 2)
        : null;

    private ForwardModel? On(Mesh mesh, int order) =>
        Basis.EstimateCount(mesh, order) >= plan.Body.Basis.Count ? null : Attempt(() =>
        {
            var body = Discretisation.Of(plan.Study, mesh, order);
            return SolverChoice.Of(body, plan.Meshed.Laws.On(body.Basis), new SolverSettings(), samples: 1).Model;
        });
}
