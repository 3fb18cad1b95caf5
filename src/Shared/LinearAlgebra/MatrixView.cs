namespace EitCluster.LinearAlgebra;

/// <summary>A block of a matrix, or its transpose, without a copy.</summary>
internal readonly ref struct MatrixView(Span<double> values, int rows, int columns, int rowStride, int columnStride = 1)
{
    public Span<double> Values { get; } = values;

    public int Rows => rows;

    public int Columns => columns;

    public int RowStride => rowStride;

    public int ColumnStride => columnStride;

    public MatrixView Transposed => new(Values, columns, rows, columnStride, rowStride);

    public ref double this[int row, int column] => ref Values[row * rowStride + column * columnStride];

    public MatrixView this[Range rowRange, Range columnRange]
    {
        get
        {
            (int top, int height) = rowRange.GetOffsetAndLength(rows);
            (int left, int width) = columnRange.GetOffsetAndLength(columns);
            Span<double> rest = height == 0 || width == 0 ? [] : Values[(top * rowStride + left * columnStride)..];
            return new MatrixView(rest, height, width, rowStride, columnStride);
        }
    }

    public static implicit operator MatrixView(Matrix a) => new(a.Values, a.Rows, a.Columns, a.Columns);
}
