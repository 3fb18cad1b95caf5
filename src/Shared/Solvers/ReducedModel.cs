using System.Collections.Concurrent;
using EitCluster.Forward;
using EitCluster.LinearAlgebra.Kernels;
using EitCluster.Studies;

namespace EitCluster.Solvers;

/// <summary>
/// The <c>reduced</c> solver: the problem, projected on a small basis. A sample outside the range for which the basis
/// was validated goes to the exact solver that the basis was trained on.
/// </summary>
/// <param name="errorBound">On the Frobenius norm of the error in L: the validation set's worst, with a margin.</param>
internal sealed class ReducedModel(
    CondensedOperator projected, ForwardModel exact, ConductivityRange range, double errorBound)
    : ForwardModel(exact.Conductivity, exact.Currents)
{
    private readonly ConcurrentDictionary<CurrentBlock, ReducedTerms> terms = new();
    private readonly CondensedModel onBasis = new(projected, exact.Conductivity);

    public CondensedOperator Operator => projected;

    public ForwardModel Exact => exact;

    public ConductivityRange Range => range;

    public double ErrorBound => errorBound;

    public override SolverKind Kind => SolverKind.Reduced;

    public override int Unknowns => projected.Unknowns;

    public override double FlopsPerSample =>
        TermsOf(CurrentBlock.Whole(Currents)).Bordered.Flops + AssemblyFlops(projected.Unknowns, Conductivity.Cells);

    /// <summary>The cost of a sample with a basis of this size, before the basis exists.</summary>
    public static double EstimateFlops(int basis, int pixels, int currents) =>
        AssemblyFlops(basis, pixels) + (Math.Pow(basis, 3) + 2.0 * Math.Min(basis, currents) * currents * currents) / 3;

    public override IMapSolver CreateMapSolver(CurrentBlock block) => new Solver(this, block);

    public override ISampleSolver CreateSolver(CurrentBlock block) => new BatchSolver(this, block);

    public override IPotentialSolver CreatePotentialSolver() => new PotentialSolver(range, onBasis, exact);

    /// <summary>
    /// The same, for a range a hundredth wider, which the bound's margin covers. L steps by the solver's error where
    /// the range ends, and a difference quotient at a law's own end should not straddle that.
    /// </summary>
    public ReducedModel Widened() => new(
        projected, exact, new([.. range.Low.Select(low => low / 1.01)], [.. range.High.Select(high => high * 1.01)]),
        errorBound);

    private static double AssemblyFlops(int basis, int pixels) => (double)pixels * basis * basis;

    private ReducedTerms TermsOf(CurrentBlock block) => terms.GetOrAdd(block, _ => new ReducedTerms(projected, block));

    private sealed class Solver(ReducedModel model, CurrentBlock block) : IMapSolver
    {
        private readonly ReducedTerms terms = model.TermsOf(block);
        private readonly AlignedBuffer matrix = new(model.TermsOf(block).Bordered.Constant.Length);
        private IMapSolver? exact;

        public void Solve(ReadOnlySpan<double> conductivities, Span<double> entries) =>
            Solve(conductivities, assembled: [], entries);

        /// <param name="assembled">K, if <see cref="ReducedTerms.AssembleBatch"/> has it already; else empty.</param>
        public unsafe void Solve(
            ReadOnlySpan<double> conductivities, ReadOnlySpan<double> assembled, Span<double> entries)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(conductivities.Length, model.Conductivity.Cells);
            if (!model.Range.Contains(conductivities))
            {
                (exact ??= model.Exact.CreateMapSolver(block)).Solve(conductivities, entries);
                return;
            }

            if (assembled.IsEmpty)
                terms.Assemble(conductivities, matrix);
            else
                terms.Place(assembled, matrix);
            fixed (double* values = matrix)
                terms.Bordered.Solve(values, entries);
        }
    }

    private sealed class BatchSolver(ReducedModel model, CurrentBlock block) : IBatchSolver
    {
        private readonly Solver solver = new(model, block);
        private readonly ReducedTerms terms = model.TermsOf(block);
        private readonly AlignedBuffer assembled = new(IBatchSolver.Size * model.TermsOf(block).Length);
        private readonly double[] cells = new double[IBatchSolver.Size * model.Conductivity.Cells];

        public void Solve(ReadOnlySpan<double> point, Span<double> entries)
        {
            model.Conductivity.Evaluate(point, CellsOf(0));
            solver.Solve(CellsOf(0), entries);
        }

        public void Begin(double[][] points)
        {
            for (int k = 0; k < IBatchSolver.Size; k++)
                model.Conductivity.Evaluate(points[k], CellsOf(k));
            terms.AssembleBatch(cells, assembled);
        }

        public void Finish(int index, Span<double> entries) =>
            solver.Solve(CellsOf(index), assembled.Span.Slice(index * terms.Length, terms.Length), entries);

        private Span<double> CellsOf(int k) => cells.AsSpan(k * model.Conductivity.Cells, model.Conductivity.Cells);
    }

    private sealed class PotentialSolver(ConductivityRange range, CondensedModel onBasis, ForwardModel exact)
        : IPotentialSolver
    {
        private readonly IPotentialSolver inside = onBasis.CreatePotentialSolver();
        private IPotentialSolver? outside;

        public Potentials Solve(double[] conductivities) =>
            (range.Contains(conductivities) ? inside : outside ??= exact.CreatePotentialSolver()).Solve(conductivities);
    }
}
