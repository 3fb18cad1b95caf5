using System.Runtime.CompilerServices;
using static EitCluster.LinearAlgebra.Kernels.Tile;

namespace EitCluster.LinearAlgebra.Kernels;

/// <summary>
/// A symmetric matrix in an <see cref="Kernels.Envelope"/>, over memory that the caller has fixed. Its one
/// factorisation serves every solver:
/// <code>
/// [ A  B ]      [ R  R⁻ᵀB        ]
/// [ Bᵀ C ]  →   [    C − BᵀA⁻¹B ],   A = RᵀR
/// </code>
/// </summary>
internal readonly unsafe struct PanelMatrix(double* values, Envelope envelope)
{
    // Rows and columns are taken this many at a time. A strip of that depth stays in the first-level cache, and a
    // square block in the second, however large the matrix is.
    private const int Block = 6 * Stride;

    public double* Values => values;

    public Envelope Envelope => envelope;

    public double* this[int row, int column] => values + envelope.Offset(row, column);

    /// <summary>
    /// Gives the unknowns that only pad a tile a unit diagonal, so that eliminating them does nothing.
    /// </summary>
    public void PadDiagonal(int count)
    {
        for (int i = count; i < Pad(count); i++)
            *this[i, i] = 1;
    }

    /// <summary>
    /// Eliminates the first <paramref name="pivots"/> unknowns, a whole number of tiles. False if A is not positive
    /// definite. Left-looking: a block of columns stays in cache while the finished ones stream past it.
    /// </summary>
    /// <param name="rows">Rows of the Schur complement from this one on are not wanted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryEliminate(int pivots, int rows = int.MaxValue)
    {
        for (int left = 0; left < envelope.Size; left += Block)
        {
            for (int top = 0; top < Math.Min(pivots, left + Block); top += Block)
            {
                if (!TryFinish(top, Math.Min(pivots, top + Block), left))
                    return false;
                Update(top, Math.Min(pivots, top + Block), left, rows);
            }
        }

        return true;
    }

    /// <summary>The same bits, with each block of columns on a thread that trails the one to its left.</summary>
    public bool TryEliminateOnAllCores(int pivots)
    {
        if (envelope.Size < 3 * Block || Dedicated.Threads == 1)
            return TryEliminate(pivots);
        PanelMatrix self = this;
        int[] finishedRows = new int[(envelope.Size + Block - 1) / Block];
        bool isDefinite = true;
        Dedicated.For(finishedRows.Length, () => block =>
        {
            for (int top = 0, left = block * Block; top < Math.Min(pivots, left + Block); top += Block)
            {
                int bottom = Math.Min(pivots, top + Block);
                lock (finishedRows)
                {
                    while (top < left && finishedRows[block - 1] < bottom)
                        Monitor.Wait(finishedRows);
                }

                bool succeeded = self.TryFinish(top, bottom, left);
                lock (finishedRows)
                {
                    (finishedRows[block], isDefinite) = (bottom, isDefinite && succeeded);
                    Monitor.PulseAll(finishedRows);
                }

                self.Update(top, bottom, left, int.MaxValue);
            }
        });
        return isDefinite;
    }

    /// <summary>After elimination: (x, y) → (R⁻ᵀx, y − BᵀA⁻¹x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SweepDown(int pivots, ColumnPanels x)
    {
        for (int top = 0; top < pivots; top += Block)
        {
            int bottom = Math.Min(pivots, top + Block);
            for (int i = top; i < envelope.Size; i += Rows)
            {
                int k = Math.Max(top, envelope.FirstRow(i)), depth = Math.Min(i, bottom) - k;
                for (int panel = 0; panel < x.Count; panel++)
                {
                    if (depth > 0)
                        SubtractProduct(depth, this[k, i], x[k, panel], x[i, panel], x.Width(panel));
                    if (i < bottom)
                        Substitute<Downward>(this[i, i], x[i, panel], x.Width(panel));
                }
            }
        }
    }

    /// <summary>After elimination, in an envelope without gaps: (x, y) → (R⁻¹x − A⁻¹By, y).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public void SweepUp(int pivots, ColumnPanels x)
    {
        double* strip = stackalloc double[Block * Stride];
        for (int left = (envelope.Size - 1) / Block * Block; left >= 0; left -= Block)
        {
            int right = Math.Min(envelope.Size, left + Block);
            for (int i = Math.Min(pivots, right) - Rows; i >= 0; i -= Rows)
            {
                int first = Math.Max(left, i + Rows);
                for (int j = first; j < right; j += Rows)
                    Transpose(this[i, j], strip + (j - first) * Stride);
                for (int panel = 0; panel < x.Count; panel++)
                {
                    SubtractProduct(right - first, strip, x[first, panel], x[i, panel], x.Width(panel));
                    if (i >= left)
                        Substitute<Upward>(this[i, i], x[i, panel], x.Width(panel));
                }
            }
        }
    }

    /// <summary>Turns a block, which the pivots above it have updated already, into its part of the factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryFinish(int top, int bottom, int firstColumn)
    {
        for (int left = firstColumn; left < Math.Min(envelope.Size, firstColumn + Block); left += Stride)
        {
            int right = Math.Min(envelope.Size, left + Stride), first = Math.Max(top, envelope.FirstRow(left));
            for (int i = first; i < Math.Min(right, bottom); i += Rows)
            {
                int j = Math.Max(i, left), k = Math.Max(first, envelope.FirstRow(i));
                double* tile = this[i, j];
                if (i > k)
                    SubtractProduct(i - k, this[k, i], this[k, j], tile, right - j);
                if (i < left)
                    Substitute<Downward>(this[i, i], tile, right - j);
                else if (TryFactor(tile))
                    Substitute<Downward>(tile, tile + Rows, right - j - Rows);
                else
                    return false;
            }
        }

        return true;
    }

    /// <summary>Subtracts what a finished block's pivots contribute to the rows below it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(int top, int bottom, int firstColumn, int rows)
    {
        int end = Math.Min(envelope.Size, firstColumn + Block);
        for (int i = bottom; i < Math.Min(end, rows); i += Rows)
        {
            int first = Math.Max(top, envelope.FirstRow(i));
            for (int j = Math.Max(i, firstColumn), right; j < end; j = right)
            {
                right = Math.Min(end, (j / Stride + 1) * Stride);
                int k = Math.Max(first, envelope.FirstRow(j));
                if (k < bottom)
                    SubtractProduct(bottom - k, this[k, i], this[k, j], this[i, j], right - j);
            }
        }
    }
}
