using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>
/// Receives each front once its pivots are eliminated, in the order of <see cref="EliminationTree.Fronts"/>.
/// </summary>
internal interface IFrontReceiver
{
    void Receive(int index, PanelMatrix eliminated);
}

/// <summary>The numeric phase of the multifrontal method: one thread's workspace, which allocates nothing.</summary>
internal sealed unsafe class Multifrontal(EliminationTree tree, IFrontReceiver? receiver = null)
{
    private readonly AlignedBuffer stack = new(tree.Root.Workspace - tree.Root.Envelope.Length);
    private int eliminated;

    /// <summary>The Schur complement of K(w) on the kept unknowns.</summary>
    public Matrix SchurComplement(ReadOnlySpan<double> weights)
    {
        Envelope envelope = tree.Root.Envelope;
        var values = new AlignedBuffer(envelope.Length);
        var schur = new Matrix(tree.Kept, tree.Kept);
        fixed (double* start = values)
        {
            AddSchurComplement(weights, start);
            for (int i = 0; i < tree.Kept; i++)
            {
                for (int j = i; j < tree.Kept; j++)
                    schur[i, j] = schur[j, i] = start[envelope.Offset(i, j)];
            }
        }

        return schur;
    }

    /// <summary>
    /// Adds it to a matrix that begins with the kept unknowns, in an envelope that has no gaps there.
    /// </summary>
    public void AddSchurComplement(ReadOnlySpan<double> weights, double* target)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(weights.Length, tree.System.Count);
        eliminated = 0;
        fixed (double* free = stack)
            Assemble(tree.Root, weights, new PanelMatrix(target, tree.Root.Envelope), free);
    }

    /// <summary>Adds the Schur complement left in a child's front to the rows of its parent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ExtendAdd(Front child, PanelMatrix source, PanelMatrix parent)
    {
        int skip = child.PaddedPivots, count = child.RowsInParent.Length;
        fixed (int* rows = child.RowsInParent)
        {
            nint* columns = stackalloc nint[Tile.Rows];
            for (int left = 0; left < count; left += Tile.Rows)
            {
                int width = Math.Min(Tile.Rows, count - left), i = 0;
                for (int j = 0; j < width; j++)
                    columns[j] = parent.Envelope.Offset(0, rows[left + j]);
                double* from = source[skip, skip + left];

                // Separators are numbered in one piece, so eight columns often stay side by side in the parent.
                if (width == Tile.Rows && columns[Tile.Rows - 1] - columns[0] == Tile.Rows - 1)
                {
                    for (; i <= left; i++, from += Tile.Stride)
                        Tile.AddRow(from, parent.Values + columns[0] + rows[i] * Tile.Stride);
                }

                for (; i < left + width; i++, from += Tile.Stride)
                {
                    double* to = parent.Values + rows[i] * Tile.Stride;
                    for (int j = Math.Max(0, i - left); j < width; j++)
                        to[columns[j]] += from[j];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assemble(Front front, ReadOnlySpan<double> weights, PanelMatrix matrix, double* free)
    {
        fixed (int* targets = front.Targets)
        fixed (double* entries = front.Entries)
        {
            nint next = 0;
            foreach (int element in front.Elements)
            {
                int size = tree.System.Starts[element + 1] - tree.System.Starts[element];
                double weight = weights[element];
                for (nint end = next + size * (size + 1) / 2; next < end; next++)
                    matrix.Values[targets[next]] += weight * entries[next];
            }
        }

        foreach (Front child in front.Children)
        {
            var inner = new PanelMatrix(free, child.Envelope);
            new Span<double>(free, child.Envelope.Length).Clear();
            inner.PadDiagonal(child.Pivots);
            Assemble(child, weights, inner, free + child.Envelope.Length);
            if (!inner.TryEliminate(child.PaddedPivots))
                throw new NotPositiveDefiniteException();
            receiver?.Receive(eliminated++, inner);
            ExtendAdd(child, inner, matrix);
        }
    }
}
