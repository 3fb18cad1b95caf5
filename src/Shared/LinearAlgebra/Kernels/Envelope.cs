namespace EitCluster.LinearAlgebra.Kernels;

/// <summary>
/// Where the upper triangle of a symmetric matrix lies in memory: in panels of <see cref="Tile.Stride"/> columns, each
/// stored row by row from its first row that is not zero. The kernels read this layout as it is, so a Cholesky
/// factorisation needs no packing, and it fills nothing outside the envelope.
/// </summary>
internal sealed class Envelope
{
    private readonly int[] firstRows;
    private readonly int[] origins;

    /// <param name="size">The order of the matrix, in whole tiles.</param>
    /// <param name="firstRow">For a column, the row above which it is zero; 0 if omitted.</param>
    /// <param name="height">Rows from this one on are left out.</param>
    public Envelope(int size, Func<int, int>? firstRow = null, int height = int.MaxValue)
    {
        Size = size;
        firstRows = new int[Tile.Panels(size)];
        origins = new int[firstRows.Length];
        for (int panel = 0; panel < origins.Length; panel++)
        {
            int left = panel * Tile.Stride, right = Math.Min(size, left + Tile.Stride);
            int top = firstRow is null ? 0 : Math.Min(left, Enumerable.Range(left, right - left).Min(firstRow));
            firstRows[panel] = top / Tile.Rows * Tile.Rows;
            origins[panel] = Length - firstRows[panel] * Tile.Stride;
            Length = checked(Length + (Math.Min(right, height) - firstRows[panel]) * Tile.Stride);
        }
    }

    public int Size { get; }

    /// <summary>The number of doubles stored.</summary>
    public int Length { get; }

    public int FirstRow(int column) => firstRows[(uint)column / Tile.Stride];

    public int Offset(int row, int column)
    {
        (uint panel, uint lane) = Math.DivRem((uint)column, Tile.Stride);
        return origins[panel] + row * Tile.Stride + (int)lane;
    }

    /// <summary>The floating-point operations that eliminating the first unknowns takes, padding included.</summary>
    public double EliminationFlops(int pivots)
    {
        double flops = 0;
        for (int j = 0; j < Size; j += Tile.Rows)
        {
            for (int i = FirstRow(j); i <= j; i += Tile.Rows)
            {
                int depth = Math.Max(0, Math.Min(i, pivots) - Math.Max(FirstRow(i), FirstRow(j)));
                flops += Tile.Rows * Tile.Rows * (2.0 * depth + (i < pivots ? Tile.Rows : 0));
            }
        }

        return flops;
    }
}
