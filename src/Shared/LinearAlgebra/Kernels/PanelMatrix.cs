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
internal readonly unsafe ref struct PanelMatrix(double* values, Envelope envelope)
{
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
    /// definite. Left-looking: a panel stays in the first-level cache while the finished ones stream past it.
    /// </summary>
    /// <param name="rows">Rows of the Schur complement from this one on are not wanted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryEliminate(int pivots, int rows = int.MaxValue)
    {
        for (int left = 0; left < envelope.Size; left += Stride)
        {
            int right = Math.Min(envelope.Size, left + Stride), top = envelope.FirstRow(left);
            for (int i = top; i < Math.Min(right, rows); i += Rows)
            {
                int j = Math.Max(i, left), k = Math.Max(top, envelope.FirstRow(i)), depth = Math.Min(i, pivots) - k;
                double* tile = this[i, j];
                if (depth > 0)
                    SubtractProduct(depth, this[k, i], this[k, j], tile, right - j);
                if (i >= pivots)
                    continue;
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

    /// <summary>After elimination: (x, y) → (R⁻ᵀx, y − BᵀA⁻¹x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SweepDown(int pivots, ColumnPanels x)
    {
        for (int panel = 0; panel < x.Count; panel++)
        {
            for (int i = 0; i < envelope.Size; i += Rows)
            {
                int k = envelope.FirstRow(i), depth = Math.Min(i, pivots) - k;
                if (depth > 0)
                    SubtractProduct(depth, this[k, i], x[k, panel], x[i, panel], x.Width(panel));
                if (i < pivots)
                    Substitute<Downward>(this[i, i], x[i, panel], x.Width(panel));
            }
        }
    }

    /// <summary>After elimination, in an envelope without gaps: (x, y) → (R⁻¹x − A⁻¹By, y).</summary>
    /// <param name="strip">Room for one panel of the matrix's height.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SweepUp(int pivots, ColumnPanels x, double* strip)
    {
        for (int i = pivots - Rows; i >= 0; i -= Rows)
        {
            int below = i + Rows;
            for (int j = below; j < envelope.Size; j++)
            {
                double* column = this[i, j], row = strip + j * Stride;
                for (int r = 0; r < Rows; r++)
                    row[r] = column[r * Stride];
            }

            for (int panel = 0; panel < x.Count; panel++)
            {
                int width = x.Width(panel);
                SubtractProduct(envelope.Size - below, strip + below * Stride, x[below, panel], x[i, panel], width);
                Substitute<Upward>(this[i, i], x[i, panel], width);
            }
        }
    }
}
