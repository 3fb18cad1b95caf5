using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EitCluster.LinearAlgebra.Kernels;

/// <summary>
/// Right-hand sides in panels of <see cref="Tile.Stride"/> columns, over memory the caller has fixed.
/// </summary>
internal readonly unsafe ref struct ColumnPanels(double* values, int rows, int columns)
{
    public int Count => Tile.Panels(columns);

    public double* this[int row, int panel] => values + ((nint)panel * rows + row) * Tile.Stride;

    public static int Length(int rows, int columns) => checked(rows * Tile.Panels(columns) * Tile.Stride);

    /// <summary>The columns in this panel, in whole tiles.</summary>
    public int Width(int panel) => Math.Min(Tile.Stride, Tile.Pad(columns) - panel * Tile.Stride);

    /// <summary>Fills a row; what <paramref name="source"/> is too short for becomes zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(int row, ReadOnlySpan<double> source)
    {
        for (int panel = 0, j = 0; j < columns; panel++, j += Tile.Stride)
        {
            var target = new Span<double>(this[row, panel], Tile.Stride);
            if (j + Tile.Stride <= source.Length)
            {
                CopyRow(source[j..], target);
                continue;
            }

            target.Clear();
            source[Math.Min(j, source.Length)..].CopyTo(target);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Store(int row, Span<double> target)
    {
        for (int panel = 0, j = 0; j < columns; panel++, j += Tile.Stride)
        {
            var source = new ReadOnlySpan<double>(this[row, panel], Math.Min(Tile.Stride, columns - j));
            if (source.Length == Tile.Stride)
                CopyRow(source, target[j..]);
            else
                source.CopyTo(target[j..]);
        }
    }

    // A call to memmove would cost more than these few moves.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void CopyRow(ReadOnlySpan<double> source, Span<double> target)
    {
        Vector512.Create(source).CopyTo(target);
        Vector512.Create(source[8..]).CopyTo(target[8..]);
        Vector512.Create(source[16..]).CopyTo(target[16..]);
    }
}
