using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.Solvers;

/// <summary>
/// The dense step of a sample. Eliminating K from
/// <code>
/// [ K   F      ]
/// [ Fᵀ  Offset ]
/// </code>
/// leaves −L in the corner, so the factorisation, the triangular solve and the rank-k update are one pass over one
/// matrix. Zeros at the top of F's columns are skipped. This class is the layout, which all threads share.
/// </summary>
internal sealed unsafe class BorderedMatrix
{
    private readonly CurrentBlock block;

    // Where to read, and where among the entries to write, eight numbers at a time. Each write may run past its row's
    // end, which the next write covers; the last few entries, with nothing after them, are copied one by one.
    private readonly (int From, int To)[] runs;
    private readonly int[] lastEntries;

    public BorderedMatrix(CondensedOperator condensed, CurrentBlock block)
    {
        this.block = block;
        Matrix loads = condensed.Loads.Slice(.., block.First..);
        Pivots = Tile.Pad(loads.Rows);
        Envelope =
            new Envelope(Pivots + Tile.Pad(loads.Columns), j => j < Pivots ? 0 : FirstNonZero(loads, j - Pivots));
        Constant = new AlignedBuffer(Envelope.Length + Tile.Rows);
        Write(condensed.Exterior, 0, 0, Constant.Span);
        Write(loads, 0, Pivots, Constant.Span);
        Write(condensed.Offset.Slice(block.First.., block.First..), Pivots, Pivots, Constant.Span);
        for (int i = loads.Rows; i < Pivots; i++)
            Constant.Span[Envelope.Offset(i, i)] = 1;

        int[] places =
        [
            .. from i in Enumerable.Range(Pivots, block.Count)
               from j in Enumerable.Range(i, Pivots + loads.Columns - i)
               select Envelope.Offset(i, j),
        ];
        List<(int From, int To)> list = [];
        int next = 0;
        while (next + Tile.Rows <= places.Length)
        {
            list.Add((places[next], next));
            int start = next++;
            while (next - start < Tile.Rows && places[next] == places[next - 1] + 1)
                next++;
        }

        (runs, lastEntries) = ([.. list], places[next..]);
    }

    public int Pivots { get; }

    public Envelope Envelope { get; }

    /// <summary>The matrix without the anomaly's part of K. A sample works on a copy of the same length.</summary>
    public AlignedBuffer Constant { get; }

    public double Flops => Envelope.EliminationFlops(Pivots);

    /// <summary>Copies the part of a block that lies in the envelope.</summary>
    public void Write(MatrixView source, int top, int left, Span<double> target)
    {
        for (int j = left; j < left + source.Columns; j++)
        {
            for (int i = Math.Max(top, Envelope.FirstRow(j)); i < top + source.Rows && i <= j; i++)
                target[Envelope.Offset(i, j)] = source[i - top, j - left];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Solve(double* assembled, Span<double> entries)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(entries.Length, block.Entries);
        if (!new PanelMatrix(assembled, Envelope).TryEliminate(Pivots, rows: Pivots + block.Count))
            throw new NotPositiveDefiniteException();
        fixed (double* target = entries)
        {
            foreach ((int from, int to) in runs)
                (Vector512<double>.Zero - Vector512.Load(assembled + from)).Store(target + to);
        }

        for (int k = 0; k < lastEntries.Length; k++)
            entries[^(lastEntries.Length - k)] = 0 - assembled[lastEntries[k]];
    }

    private static int FirstNonZero(Matrix a, int column)
    {
        int row = 0;
        while (row < a.Rows && (column >= a.Columns || a[row, column] == 0))
            row++;
        return row;
    }
}
