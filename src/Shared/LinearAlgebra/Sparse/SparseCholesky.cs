using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>
/// K(w) = RᵀR by supernodes, on the dense tile kernels, with all right-hand sides solved together. It has one
/// caller at a time; callers share the <see cref="EliminationTree"/>.
/// </summary>
internal sealed unsafe class SparseCholesky : IFrontReceiver
{
    // Right-hand sides are swept this many at a time, so that a front's share of them stays in cache.
    private const int Batch = 5 * Tile.Stride;

    private readonly EliminationTree tree;
    private readonly Multifrontal multifrontal;
    private readonly (Envelope Envelope, int Start)[] supernodes;
    private readonly AlignedBuffer factor;
    private readonly AlignedBuffer root;
    private readonly AlignedBuffer?[] workspaces;
    private readonly int largestFront;

    public SparseCholesky(ElementSystem system)
        : this(new EliminationTree(system))
    {
    }

    /// <param name="alone">
    /// Stay on the calling thread, and allocate nothing after the first use. The bits are the same.
    /// </param>
    public SparseCholesky(EliminationTree tree, bool alone = false)
    {
        this.tree = tree;
        multifrontal = new Multifrontal(tree, this, alone);
        supernodes = new (Envelope, int)[tree.Fronts.Count];
        int length = 0;
        for (int f = 0; f < supernodes.Length; f++)
        {
            Front front = tree.Fronts[f];
            supernodes[f] = (new Envelope(front.Envelope.Size, height: front.PaddedPivots), length);
            length = checked(length + supernodes[f].Envelope.Length);
            largestFront = Math.Max(largestFront, front.Envelope.Size);
        }

        factor = new AlignedBuffer(length);
        root = new AlignedBuffer(tree.Root.Envelope.Length);
        workspaces = new AlignedBuffer?[alone ? 1 : Environment.ProcessorCount];
    }

    /// <exception cref="NotPositiveDefiniteException">K(w) is not positive definite.</exception>
    public SparseCholesky Factor(ReadOnlySpan<double> weights)
    {
        fixed (double* unused = root)
            multifrontal.AddSchurComplement(weights, unused);
        return this;
    }

    /// <summary>K⁻¹B.</summary>
    public Matrix Solve(Matrix b)
    {
        Matrix x = b.Copy();
        SweepDown(x);
        SweepUp(x);
        return x;
    }

    /// <summary>X ← R⁻ᵀX, after which XᵀX is what was XᵀK⁻¹X.</summary>
    /// <param name="reach">If given, X holds only the rows of the reach, and only its fronts are visited.</param>
    public void SweepDown(Matrix x, Reach? reach = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Rows, reach?.Rows ?? tree.System.Unknowns);
        Sweep(x, reach, down: true);
    }

    /// <summary>
    /// X ← R⁻¹X, with the kept unknowns as given values. If all other rows are zero, this is their harmonic extension.
    /// </summary>
    /// <param name="reach">If given, only its rows are held and found.</param>
    public void SweepUp(Matrix x, Reach? reach = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Rows, reach?.Rows ?? tree.System.Unknowns);
        Sweep(x, reach, down: false);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    void IFrontReceiver.Receive(int index, PanelMatrix eliminated)
    {
        (Envelope envelope, int start) = supernodes[index];
        int pivots = tree.Fronts[index].PaddedPivots;
        for (int left = 0; left < envelope.Size; left += Tile.Stride)
        {
            var panel = new Span<double>(eliminated[0, left], Math.Min(pivots, left + Tile.Stride) * Tile.Stride);
            panel.CopyTo(factor.Span[(start + envelope.Offset(0, left))..]);
        }
    }

    private void Sweep(Matrix x, Reach? reach, bool down)
    {
        if (workspaces.Length == 1 || 2.0 * factor.Length * x.Columns < MatrixProduct.FlopsWorthSharing)
            Sweep(x, 0..x.Columns, reach, down, thread: 0);
        else
            SweepOnAllCores(x, reach, down);
    }

    private void SweepOnAllCores(Matrix x, Reach? reach, bool down)
    {
        int threads = -1;
        Dedicated.ForRanges(
            x.Columns, Tile.Rows, columns => Sweep(x, columns, reach, down, Interlocked.Increment(ref threads)));
    }

    private void Sweep(Matrix x, Range columns, Reach? reach, bool down, int thread)
    {
        fixed (double* sides = workspaces[thread] ??= new AlignedBuffer(ColumnPanels.Length(largestFront, Batch)))
        {
            for (int left = columns.Start.Value; left < columns.End.Value; left += Batch)
            {
                for (int step = 0; step < supernodes.Length; step++)
                {
                    int f = down ? step : supernodes.Length - 1 - step;
                    if ((reach is null ? tree.Fronts[f].Unknowns : reach.FrontRows[f]) is { } rows)
                        Sweep(f, rows, x, left, Math.Min(Batch, columns.End.Value - left), down, sides);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(int index, int[] rows, Matrix x, int left, int count, bool down, double* sides)
    {
        int pivots = tree.Fronts[index].PaddedPivots;
        fixed (double* values = factor)
        {
            var supernode = new PanelMatrix(values + supernodes[index].Start, supernodes[index].Envelope);
            var panels = new ColumnPanels(sides, rows.Length, count);
            for (int i = 0; i < rows.Length; i++)
                panels.Load(i, rows[i] < 0 ? [] : x.Row(rows[i]).Slice(left, count));
            if (down)
                supernode.SweepDown(pivots, panels);
            else
                supernode.SweepUp(pivots, panels);
            for (int i = 0; i < (down ? rows.Length : pivots); i++)
            {
                if (rows[i] >= 0)
                    panels.Store(i, x.Row(rows[i])[left..]);
            }
        }
    }
}
