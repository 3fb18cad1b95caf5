using EitCluster.LinearAlgebra;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Runs;

/// <summary>
/// The run's first sample, solved a second way. The samples and SFEM share one operator, so the cross-check cannot see
/// a fault in it; the audit can, because the <c>full</c> solver condenses nothing.
/// </summary>
/// <param name="Against">The solver that the run's own was compared with.</param>
/// <param name="Error">The difference, relative to the sample's L.</param>
/// <param name="Allowance">The most that the solver's tolerance and round-off explain, likewise relative.</param>
internal sealed record Audit(SolverKind Against, double Error, double Allowance)
{
    // The reduced solver's bound comes from a validation set, so a rare sample may lie a little past it.
    private const double Margin = 10;

    public bool Passes => Error <= Allowance;

    /// <summary>Null if the run uses <c>full</c> and the outlines are too long for any other solver.</summary>
    /// <param name="full">L of <paramref name="sample"/> according to the <c>full</c> solver.</param>
    public static Audit? Of(RunPlan plan, double[] sample, Matrix full)
    {
        SolverChoice solver = plan.Solver;
        bool runsFull = solver.Model is FullModel;
        if ((runsFull ? solver.Condensed : solver.Model) is not { } other)
            return null;
        double difference = (other.Map(sample) - full).FrobeniusNorm, allowance = Margin * plan.SolverAccuracy;

        // A sample that equals the background has L = 0, and leaves only Λ to measure against.
        double size = (full.FrobeniusNorm > 0 ? full : plan.Body.Background.Map).FrobeniusNorm;
        return new Audit(runsFull ? SolverKind.Condensed : SolverKind.Full, difference / size, allowance / size);
    }
}
