using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>
/// K(w) = RᵀR by supernodes, on the dense tile kernels, with all right-hand sides solved together. Factoring again
/// allocates nothing. For one thread at a time; threads share the <see cref="EliminationTree"/>.
/// </summary>
internal sealed unsafe class SparseCholesky : IFrontReceiver
{
    // Right-hand sides are swept this many at a time, so that a front's share of them stays in cache.
    private const int Batch = 5 * Tile.Stride;

    private readonly EliminationTree tree;
    private readonly Multifrontal multifrontal;
    private readonly (Envelope Envelope, int Start)[] supernodes;
    private readonly AlignedBuffer factor;
    private readonly AlignedBuffer workspace;
    private readonly AlignedBuffer root;

    public SparseCholesky(ElementSystem system)
        : this(new EliminationTree(system))
    {
    }

    public SparseCholesky(EliminationTree tree)
    {
        this.tree = tree;
        multifrontal = new Multifrontal(tree, this);
        supernodes = new (Envelope, int)[tree.Fronts.Count];
        int length = 0, largest = 0;
        for (int f = 0; f < supernodes.Length; f++)
        {
            Front front = tree.Fronts[f];
            supernodes[f] = (new Envelope(front.Envelope.Size, height: front.PaddedPivots), length);
            length = checked(length + supernodes[f].Envelope.Length);
            largest = Math.Max(largest, front.Envelope.Size);
        }

        factor = new AlignedBuffer(length);
        workspace = new AlignedBuffer(ColumnPanels.Length(largest, Batch + Tile.Stride));
        root = new AlignedBuffer(tree.Root.Envelope.Length);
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
        for (int left = 0; left < x.Columns; left += Batch)
        {
            for (int f = 0; f < supernodes.Length; f++)
            {
                if ((reach is null ? tree.Fronts[f].Unknowns : reach.FrontRows[f]) is { } rows)
                    Sweep(f, rows, x, left, down: true);
            }
        }
    }

    /// <summary>
    /// X ← R⁻¹X, with the kept unknowns as given values. If all other rows are zero, this is their harmonic extension.
    /// </summary>
    public void SweepUp(Matrix x)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Rows, tree.System.Unknowns);
        for (int left = 0; left < x.Columns; left += Batch)
        {
            for (int f = supernodes.Length - 1; f >= 0; f--)
                Sweep(f, tree.Fronts[f].Unknowns, x, left, down: false);
        }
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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep(int index, int[] rows, Matrix x, int left, bool down)
    {
        int pivots = tree.Fronts[index].PaddedPivots, count = Math.Min(Batch, x.Columns - left);
        fixed (double* values = factor, strip = workspace)
        {
            var supernode = new PanelMatrix(values + supernodes[index].Start, supernodes[index].Envelope);
            var panels = new ColumnPanels(strip + rows.Length * Tile.Stride, rows.Length, count);
            for (int i = 0; i < rows.Length; i++)
                panels.Load(i, rows[i] < 0 ? [] : x.Row(rows[i]).Slice(left, count));
            if (down)
                supernode.SweepDown(pivots, panels);
            else
                supernode.SweepUp(pivots, panels, strip);
            for (int i = 0; i < (down ? rows.Length : pivots); i++)
            {
                if (rows[i] >= 0)
                    panels.Store(i, x.Row(rows[i])[left..]);
            }
        }
    }
}
