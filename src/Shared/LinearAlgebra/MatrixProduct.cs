using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.LinearAlgebra;

/// <summary>Blocked matrix multiplication after Goto and van de Geijn: pack into panels, then multiply tiles.</summary>
internal static unsafe class MatrixProduct
{
    /// <summary>Less work than this is over before a second thread has started.</summary>
    public const double FlopsWorthSharing = 3e7;

    // One panel of B fits the first-level cache, and a block of A the second.
    private const int Depth = 128;
    private const int Height = 16 * Tile.Stride;

    [ThreadStatic]
    private static AlignedBuffer? workspace;

    public static Matrix Of(MatrixView a, MatrixView b)
    {
        var product = new Matrix(a.Rows, b.Columns);
        AddOnAllCores(1, a, b, product);
        return product;
    }

    /// <summary><see cref="Add"/>, to the same bits, with the rows or the columns of C shared out.</summary>
    public static void AddOnAllCores(double factor, MatrixView a, MatrixView b, MatrixView c)
    {
        if (2.0 * a.Rows * a.Columns * b.Columns < FlopsWorthSharing || Dedicated.Threads == 1)
        {
            Add(factor, a, b, c);
            return;
        }

        fixed (double* first = a.Values, second = b.Values, third = c.Values)
        {
            (FixedView x, FixedView y, FixedView z) = (new(a, first), new(b, second), new(c, third));
            if (c.Rows >= c.Columns)
                Dedicated.ForRanges(c.Rows, Tile.Rows, i => Add(factor, x.View[i, ..], y.View, z.View[i, ..]));
            else
                Dedicated.ForRanges(c.Columns, Tile.Rows, j => Add(factor, x.View, y.View[.., j], z.View[.., j]));
        }
    }

    /// <summary>C += factor·AB. The rows of C must be contiguous, and C must overlap neither A nor B.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(double factor, MatrixView a, MatrixView b, MatrixView c)
    {
        if (a.Columns != b.Rows || a.Rows != c.Rows || b.Columns != c.Columns || c.ColumnStride != 1)
            throw new ArgumentException(
                $"{a.Rows}×{a.Columns} times {b.Rows}×{b.Columns} is not {c.Rows}×{c.Columns}.");

        workspace ??= new AlignedBuffer(Depth * (Height + Tile.Stride) + Tile.Rows * Tile.Stride);
        fixed (double* packedA = workspace)
        {
            double* packedB = packedA + Depth * Height, edge = packedB + Depth * Tile.Stride;
            for (int top = 0; top < c.Rows; top += Height)
            {
                int bottom = Math.Min(c.Rows, top + Height);
                for (int k = 0; k < b.Rows; k += Depth)
                {
                    int depth = Math.Min(Depth, b.Rows - k);
                    Pack(a[top..bottom, k..(k + depth)].Transposed, packedA);
                    Vectors.Scale(-factor, new Span<double>(packedA, ColumnPanels.Length(depth, bottom - top)));
                    for (int left = 0; left < c.Columns; left += Tile.Stride)
                    {
                        Range columns = left..Math.Min(c.Columns, left + Tile.Stride);
                        Pack(b[k..(k + depth), columns], packedB);
                        SubtractPanel(depth, packedA, packedB, c[top..bottom, columns], edge);
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SubtractPanel(int depth, double* a, double* b, MatrixView c, double* edge)
    {
        int width = Tile.Pad(c.Columns);
        _ = c[c.Rows - 1, c.Columns - 1]; // The one bounds check that the pointers below rely on.
        fixed (double* target = c.Values)
        {
            for (int i = 0; i < c.Rows; i += Tile.Rows)
            {
                double* strip = a + i / Tile.Stride * depth * Tile.Stride + i % Tile.Stride;
                double* tile = target + (nint)i * c.RowStride;
                if (i + Tile.Rows <= c.Rows && width == c.Columns)
                {
                    Tile.SubtractProduct(depth, strip, b, tile, width, c.RowStride);
                    continue;
                }

                new Span<double>(edge, Tile.Rows * Tile.Stride).Clear();
                Tile.SubtractProduct(depth, strip, b, edge, width);
                for (int r = 0; r < Math.Min(Tile.Rows, c.Rows - i); r++, tile += c.RowStride)
                {
                    for (int j = 0; j < c.Columns; j++)
                        tile[j] += edge[r * Tile.Stride + j];
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(MatrixView source, double* target)
    {
        var panels = new ColumnPanels(target, source.Rows, source.Columns);
        if (source.ColumnStride == 1)
        {
            for (int k = 0; k < source.Rows; k++)
                panels.Load(k, source.Values.Slice(k * source.RowStride, source.Columns));
            return;
        }

        if (source.Columns % Tile.Stride != 0)
            new Span<double>(panels[0, panels.Count - 1], source.Rows * Tile.Stride).Clear();
        for (int j = 0; j < source.Columns; j++)
        {
            double* column = panels[0, j / Tile.Stride] + j % Tile.Stride;
            ReadOnlySpan<double> values = source.Values[(j * source.ColumnStride)..];
            for (int k = 0; k < source.Rows; k++)
                column[k * Tile.Stride] = values[k * source.RowStride];
        }
    }

    /// <summary>A view of fixed memory, in a form that can pass to another thread.</summary>
    private readonly struct FixedView(MatrixView view, double* start)
    {
        private readonly int length = view.Values.Length, rows = view.Rows, columns = view.Columns;
        private readonly int rowStride = view.RowStride, columnStride = view.ColumnStride;

        public MatrixView View => new(new Span<double>(start, length), rows, columns, rowStride, columnStride);
    }
}
