using System.Collections.Concurrent;
using EitCluster.Forward;
using EitCluster.LinearAlgebra.Kernels;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Studies;

namespace EitCluster.Solvers;

/// <summary>
/// The <c>condensed</c> solver. Per sample, the multifrontal method eliminates what is left inside the anomaly (the
/// borders between pixels, and the nodes of fields), and one dense step on the outline gives L. No current enters
/// the sparse part, because the load lives on the outline alone.
/// </summary>
internal sealed class CondensedModel(
    CondensedOperator condensed, RandomConductivity conductivity, EliminationTree? ordering = null)
    : ForwardModel(conductivity, condensed.Loads.Columns)
{
    private readonly Lazy<EliminationTree> tree =
        new(() => ordering ?? new EliminationTree(condensed.Anomaly, kept: condensed.Exterior.Rows));

    private readonly Lazy<EliminationTree> whole = new(condensed.WholeTree);
    private readonly ConcurrentDictionary<CurrentBlock, BorderedMatrix> layouts = new();

    public CondensedOperator Operator => condensed;

    public override SolverKind Kind => SolverKind.Condensed;

    public override int Unknowns => condensed.Unknowns;

    public override double FlopsPerSample => tree.Value.Flops + Layout(CurrentBlock.Whole(Currents)).Flops;

    public override IMapSolver CreateMapSolver(CurrentBlock block) => new Solver(tree.Value, Layout(block));

    public override IPotentialSolver CreatePotentialSolver() => new PotentialSolver(condensed, whole.Value);

    private BorderedMatrix Layout(CurrentBlock block) =>
        layouts.GetOrAdd(block, _ => new BorderedMatrix(condensed, block));

    private sealed class Solver(EliminationTree tree, BorderedMatrix layout) : IMapSolver
    {
        private readonly Multifrontal interior = new(tree, alone: true);
        private readonly AlignedBuffer matrix = new(layout.Constant.Length);

        public unsafe void Solve(ReadOnlySpan<double> conductivities, Span<double> entries)
        {
            layout.Constant.Span.CopyTo(matrix.Span);
            fixed (double* values = matrix)
            {
                interior.AddSchurComplement(conductivities, values);
                layout.Solve(values, entries);
            }
        }
    }

    private sealed class PotentialSolver(CondensedOperator condensed, EliminationTree whole) : IPotentialSolver
    {
        private readonly SparseCholesky cholesky = new(whole, alone: true);

        private readonly Potentials potentials =
            new(condensed.Anomaly, [.. Enumerable.Range(0, condensed.Anomaly.Count)], condensed.WholeLoads());

        public Potentials Solve(double[] conductivities)
        {
            Array.Clear(potentials.X.Values);
            condensed.Loads.Values.CopyTo(potentials.X.Values, 0);
            cholesky.Factor(CondensedOperator.WholeWeights(conductivities)).SweepDown(potentials.X);
            cholesky.SweepUp(potentials.X);
            return potentials;
        }
    }
}
