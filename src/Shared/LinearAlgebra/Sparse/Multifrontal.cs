using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.LinearAlgebra.Sparse;

/// <summary>Receives each front once its pivots are eliminated, perhaps on several threads at once.</summary>
internal interface IFrontReceiver
{
    void Receive(int index, PanelMatrix eliminated);
}

/// <summary>
/// The numeric phase of the multifrontal method. Small subtrees go to a thread each, and the fronts above them are
/// shared by all threads. A parent always adds its children in order, so the threads change no bit.
/// </summary>
/// <param name="alone">Stay on the calling thread, and allocate nothing.</param>
internal sealed unsafe class Multifrontal(EliminationTree tree, IFrontReceiver? receiver = null, bool alone = false)
{
    // A larger front keeps several threads busy by itself.
    private const int LargestUnshared = 1000;

    // Subtrees are eliminated ahead of their parents until their last fronts hold this many doubles.
    private const int MostWaiting = 1 << 22;

    private readonly AlignedBuffer stack = new(tree.Root.Workspace - tree.Root.Envelope.Length);

    /// <summary>The Schur complement of K(w) on the kept unknowns.</summary>
    public Matrix SchurComplement(ReadOnlySpan<double> weights)
    {
        Envelope envelope = tree.Root.Envelope;
        var values = new AlignedBuffer(envelope.Length);
        var schur = new Matrix(tree.Kept, tree.Kept);
        fixed (double* start = values)
        {
            AddSchurComplement(weights, start);
            for (int left = 0; left < tree.Kept; left += Tile.Stride)
            {
                for (int i = 0, right = Math.Min(tree.Kept, left + Tile.Stride); i < right; i++)
                {
                    double* row = start + envelope.Offset(i, left) - left;
                    for (int j = Math.Max(i, left); j < right; j++)
                        schur[i, j] = schur[j, i] = row[j];
                }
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
        bool shares = !alone && Dedicated.Threads > 1 && tree.Flops > MatrixProduct.FlopsWorthSharing;
        Subtrees? subtrees = shares ? new Subtrees(this, tree, [.. weights]) : null;
        fixed (double* free = stack)
            Assemble(tree.Root, weights, new PanelMatrix(target, tree.Root.Envelope), free, subtrees);
    }

    /// <summary>Adds some columns of the Schur complement left in a child's front to its parent.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ExtendAdd(Front child, PanelMatrix source, PanelMatrix parent, int first, int end)
    {
        int skip = child.PaddedPivots;
        fixed (int* rows = child.RowsInParent)
        {
            nint* columns = stackalloc nint[Tile.Rows];
            for (int left = first; left < end; left += Tile.Rows)
            {
                int width = Math.Min(Tile.Rows, end - left), i = 0;
                for (int j = 0; j < width; j++)
                    columns[j] = parent.Envelope.Offset(0, rows[left + j]);
                double* from = source[skip, skip + left];
                if (width == Tile.Rows)
                {
                    for (; i <= left; i++, from += Tile.Stride)
                    {
                        double* to = parent.Values + rows[i] * Tile.Stride;
                        AddFour(from, to, columns);
                        AddFour(from + 4, to, columns + 4);
                    }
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

    // Separators are numbered in one piece, so columns often stay side by side in the parent.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddFour(double* from, double* to, nint* columns)
    {
        if (columns[3] - columns[0] == 3)
        {
            (Vector256.Load(to + columns[0]) + Vector256.Load(from)).Store(to + columns[0]);
            return;
        }

        to[columns[0]] += from[0];
        to[columns[1]] += from[1];
        to[columns[2]] += from[2];
        to[columns[3]] += from[3];
    }

    private static void ExtendAddOnAllCores(Front child, PanelMatrix source, PanelMatrix parent)
    {
        int count = child.RowsInParent.Length, step = count < LargestUnshared ? LargestUnshared : 10 * Tile.Stride;
        Dedicated.For(
            (count + step - 1) / step,
            () => k => ExtendAdd(child, source, parent, k * step, Math.Min(count, (k + 1) * step)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assemble(
        Front front, ReadOnlySpan<double> weights, PanelMatrix matrix, double* free, Subtrees? subtrees)
    {
        front.Assembly.Add(weights, matrix.Values);
        foreach (Front child in front.Children)
        {
            PanelMatrix inner =
                subtrees?.Take(child) ?? Eliminate(child, weights, free, free + child.Envelope.Length, subtrees);
            if (subtrees is null)
                ExtendAdd(child, inner, matrix, 0, child.RowsInParent.Length);
            else
                ExtendAddOnAllCores(child, inner, matrix);
        }

        GC.KeepAlive(subtrees);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PanelMatrix Eliminate(
        Front front, ReadOnlySpan<double> weights, double* place, double* free, Subtrees? subtrees)
    {
        var matrix = new PanelMatrix(place, front.Envelope);
        new Span<double>(place, front.Envelope.Length).Clear();
        matrix.PadDiagonal(front.Pivots);
        Assemble(front, weights, matrix, free, subtrees);
        int pivots = front.PaddedPivots;
        if (!(subtrees is null ? matrix.TryEliminate(pivots) : matrix.TryEliminateOnAllCores(pivots)))
            throw new NotPositiveDefiniteException();
        receiver?.Receive(front.Index, matrix);
        return matrix;
    }

    /// <summary>The subtrees that are eliminated side by side, in the order in which their parents ask.</summary>
    private sealed class Subtrees(Multifrontal method, EliminationTree tree, double[] weights)
    {
        private readonly Queue<Front> waiting = new(Below(tree.Root, tree.Flops / (4 * Dedicated.Threads)));
        private readonly Queue<(Front Front, int Start)> done = [];
        private AlignedBuffer fronts = new(0);

        /// <summary>The eliminated front, valid until the next call. Null if it is no subtree's last.</summary>
        public PanelMatrix? Take(Front front)
        {
            if (done.Count == 0 && waiting.TryPeek(out Front? next) && next.Index == front.Index)
                EliminateSome();
            if (done.Count == 0 || done.Peek().Front.Index != front.Index)
                return null;
            fixed (double* start = fronts)
                return new PanelMatrix(start + done.Dequeue().Start, front.Envelope);
        }

        private static IEnumerable<Front> Below(Front front, double mostFlops) => front.Children.SelectMany(child =>
            child.Flops <= mostFlops && child.Envelope.Size <= LargestUnshared ? [child] : Below(child, mostFlops));

        private void EliminateSome()
        {
            int length = 0;
            for (; length < MostWaiting && waiting.TryDequeue(out Front? front); length += front.Envelope.Length)
                done.Enqueue((front, length));
            if (fronts.Length < length)
                fronts = new AlignedBuffer(waiting.Count == 0 ? length : MostWaiting + MostWaiting / 4);
            (Front Front, int Start)[] batch = [.. done.OrderByDescending(each => each.Front.Flops)];
            Dedicated.For(batch.Length, () =>
            {
                var stack = new AlignedBuffer(batch.Max(each => each.Front.Workspace - each.Front.Envelope.Length));
                return k =>
                {
                    fixed (double* start = fronts, free = stack)
                        method.Eliminate(batch[k].Front, weights, start + batch[k].Start, free, null);
                };
            });
        }
    }
}
