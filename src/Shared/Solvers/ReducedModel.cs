using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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
    private readonly ConcurrentDictionary<CurrentBlock, Layout> layouts = new();
    private readonly CondensedModel onBasis = new(projected, exact.Conductivity);

    public CondensedOperator Operator => projected;

    public ForwardModel Exact => exact;

    public ConductivityRange Range => range;

    public double ErrorBound => errorBound;

    public override SolverKind Kind => SolverKind.Reduced;

    public override int Unknowns => projected.Unknowns;

    public override double FlopsPerSample =>
        LayoutOf(CurrentBlock.Whole(Currents)).Bordered.Flops + AssemblyFlops(projected.Unknowns, Conductivity.Cells);

    /// <summary>The cost of a sample with a basis of this size, before the basis exists.</summary>
    public static double EstimateFlops(int basis, int pixels, int currents) =>
        AssemblyFlops(basis, pixels) + (Math.Pow(basis, 3) + 2.0 * Math.Min(basis, currents) * currents * currents) / 3;

    public override IMapSolver CreateMapSolver(CurrentBlock block) => new Solver(this, block);

    public override IPotentialSolver CreatePotentialSolver() => new PotentialSolver(range, onBasis, exact);

    /// <summary>
    /// The same, for a range a hundredth wider, which the bound's margin covers. L steps by the solver's error where
    /// the range ends, and a difference quotient at a law's own end should not straddle that.
    /// </summary>
    public ReducedModel Widened() => new(
        projected, exact, new([.. range.Low.Select(low => low / 1.01)], [.. range.High.Select(high => high * 1.01)]),
        errorBound);

    private static double AssemblyFlops(int basis, int pixels) => (double)pixels * basis * basis;

    private Layout LayoutOf(CurrentBlock block) => layouts.GetOrAdd(block, _ => new Layout(projected, block));

    /// <summary>The pixels' matrices, eight entries of each in turn, so that assembly reads one stream.</summary>
    private sealed class Layout
    {
        public Layout(CondensedOperator projected, CurrentBlock block)
        {
            Bordered = new BorderedMatrix(projected, block);
            int shared = Bordered.Pivots / Tile.Stride * Tile.Stride;
            Border = Bordered.Envelope.Offset(Bordered.Envelope.FirstRow(shared), shared);
            Places =
            [
                .. from j in Enumerable.Range(0, Bordered.Pivots / Tile.Rows)
                   from i in Enumerable.Range(0, (j + 1) * Tile.Rows)
                   let place = Bordered.Envelope.Offset(i, j * Tile.Rows)
                   orderby place
                   select place,
            ];
            int pixels = projected.Anomaly.Count;
            Terms = new AlignedBuffer(checked(Places.Length * pixels * Tile.Rows));
            double[] term = new double[Bordered.Envelope.Length];
            for (int q = 0; q < pixels; q++)
            {
                Bordered.Write(projected.Anomaly.MatrixOf(q), 0, 0, term);
                for (int k = 0; k < Places.Length; k++)
                    term.AsSpan(Places[k], Tile.Rows).CopyTo(Terms.Span[((k * pixels + q) * Tile.Rows)..]);
            }
        }

        public BorderedMatrix Bordered { get; }

        /// <summary>
        /// Where the first panel with a load in it starts. Assembly writes all that is read before it.
        /// </summary>
        public int Border { get; }

        public int[] Places { get; }

        public AlignedBuffer Terms { get; }
    }

    private sealed class Solver(ReducedModel model, CurrentBlock block) : IMapSolver
    {
        private readonly Layout layout = model.LayoutOf(block);
        private readonly AlignedBuffer matrix = new(model.LayoutOf(block).Bordered.Constant.Length);
        private IMapSolver? exact;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public unsafe void Solve(ReadOnlySpan<double> conductivities, Span<double> entries)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(conductivities.Length, model.Conductivity.Cells);
            if (!model.Range.Contains(conductivities))
            {
                (exact ??= model.Exact.CreateMapSolver(block)).Solve(conductivities, entries);
                return;
            }

            layout.Bordered.Constant.Span[layout.Border..].CopyTo(matrix.Span[layout.Border..]);
            fixed (double* values = matrix, constant = layout.Bordered.Constant, terms = layout.Terms)
            {
                double* term = terms;
                foreach (int place in layout.Places)
                {
                    var sum = Vector512.Load(constant + place);
                    foreach (double sigma in conductivities)
                    {
                        // The terms outgrow the second-level cache, and hardware prefetching stops at each page.
                        if (Sse.IsSupported)
                            Sse.Prefetch0(term + 32 * Tile.Rows);
                        sum = Vector512.MultiplyAddEstimate(Vector512.Create(sigma), Vector512.Load(term), sum);
                        term += Tile.Rows;
                    }

                    sum.Store(values + place);
                }

                layout.Bordered.Solve(values, entries);
            }
        }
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
