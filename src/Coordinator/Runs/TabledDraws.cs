using EitCluster.Evaluation;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Runs;

/// <summary>A study's own draws, checked on its mesh, with each cell's two means over them.</summary>
internal sealed record TabledDraws(Matrix Rows, (double[] Plain, double[] Harmonic) Means)
{
    /// <summary>Null if the study draws from its laws.</summary>
    public static TabledDraws? Of(Study study, RandomConductivity conductivity)
    {
        if (study.Sampling.Table is not { } table)
            return null;
        var variables = new Variables(conductivity);
        Matrix rows = ValueRows.Checked(table.Source, table.Rows, variables, study);
        return new TabledDraws(rows, variables.MeansOver(rows));
    }
}

/// <summary>
/// L(E σ) ≤ E L ≤ L(E(σ⁻¹)⁻¹), in the order of quadratic forms. It holds for the mean over any rows, on any mesh, so it
/// checks a table's run where SFEM cannot.
/// </summary>
/// <param name="Excess">How far the mean's eigenvalues go past either side; 0 if they do not.</param>
internal sealed record TwoSidedBound(double Excess, double Allowance)
{
    // The reduced solver's bound comes from a validation set, so a rare sample may lie a little past it.
    private const double Margin = 10;

    public bool Holds => Excess <= Allowance;

    /// <summary>Null without a table: a law's two means are not its samples'.</summary>
    public static TwoSidedBound? Of(RunPlan plan, Matrix mean)
    {
        if (plan.Meshed.Draws is not { Means: var means })
            return null;
        Matrix[] sides = (plan.Solver.Condensed ?? plan.Model).Maps(means.Plain, means.Harmonic);
        double least =
            Math.Min(SymmetricEigen.Of(mean - sides[0]).Values[^1], SymmetricEigen.Of(sides[1] - mean).Values[^1]);
        return new TwoSidedBound(Math.Max(0, -least), Margin * plan.SolverAccuracy);
    }
}
