using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.LinearAlgebra;

/// <summary>A = RᵀR for a dense, symmetric positive definite A. Safe to share between threads.</summary>
internal sealed unsafe class DenseCholesky
{
    private readonly int order;
    private readonly Envelope envelope;
    private readonly AlignedBuffer values;

    private DenseCholesky(int order)
    {
        this.order = order;
        envelope = new Envelope(Tile.Pad(order));
        values = new AlignedBuffer(envelope.Length);
    }

    /// <summary>Reads the upper triangle. Null if the matrix is not positive definite.</summary>
    public static DenseCholesky? TryFactor(Matrix a)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(a.Columns, a.Rows);
        var factor = new DenseCholesky(a.Rows);
        for (int left = 0; left < a.Rows; left += Tile.Stride)
        {
            int right = Math.Min(a.Rows, left + Tile.Stride);
            for (int i = 0; i < right; i++)
            {
                int j = Math.Max(i, left);
                a.Row(i)[j..right].CopyTo(factor.values.Span[factor.envelope.Offset(i, j)..]);
            }
        }

        fixed (double* start = factor.values)
        {
            var panels = new PanelMatrix(start, factor.envelope);
            panels.PadDiagonal(a.Rows);
            return panels.TryEliminate(factor.envelope.Size) ? factor : null;
        }
    }

    public static DenseCholesky Factor(Matrix a) => TryFactor(a) ?? throw new NotPositiveDefiniteException();

    /// <summary>A⁻¹B.</summary>
    public Matrix Solve(Matrix b) => Sweep(b, down: true, up: true);

    /// <summary>R⁻ᵀB, whose Gram matrix is BᵀA⁻¹B.</summary>
    public Matrix Whiten(Matrix b) => Sweep(b, down: true, up: false);

    /// <summary>R⁻¹B, the second half of <see cref="Solve"/>.</summary>
    public Matrix BackSubstitute(Matrix b) => Sweep(b, down: false, up: true);

    private Matrix Sweep(Matrix b, bool down, bool up)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Rows, order);
        const int batch = 8 * Tile.Stride;
        int size = envelope.Size;
        var result = new Matrix(order, b.Columns);
        var workspace = new AlignedBuffer(ColumnPanels.Length(size, Math.Min(batch, b.Columns) + Tile.Stride));
        fixed (double* start = values, strip = workspace)
        {
            var panels = new PanelMatrix(start, envelope);
            for (int left = 0; left < b.Columns; left += batch)
            {
                int count = Math.Min(batch, b.Columns - left);
                var x = new ColumnPanels(strip + size * Tile.Stride, size, count);
                for (int i = 0; i < size; i++)
                    x.Load(i, i < order ? b.Row(i).Slice(left, count) : []);
                if (down)
                    panels.SweepDown(size, x);
                if (up)
                    panels.SweepUp(size, x, strip);
                for (int i = 0; i < order; i++)
                    x.Store(i, result.Row(i)[left..]);
            }
        }

        return result;
    }
}
