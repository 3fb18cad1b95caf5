using System.Runtime.CompilerServices;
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
    public static DenseCholesky? TryFactor(Matrix a) => TryFactor([a], [1], 0);

    public static DenseCholesky Factor(Matrix a) => Factor([a], [1]);

    /// <summary>Of shift·I + Σ weight·term, from the terms' upper triangles.</summary>
    public static DenseCholesky Factor(ReadOnlySpan<Matrix> terms, ReadOnlySpan<double> weights, double shift = 0) =>
        TryFactor(terms, weights, shift) ?? throw new NotPositiveDefiniteException();

    /// <summary>A⁻¹B.</summary>
    public Matrix Solve(Matrix b) => Sweep(b, down: true, up: true);

    /// <summary>R⁻ᵀB, whose Gram matrix is BᵀA⁻¹B.</summary>
    public Matrix Whiten(Matrix b) => Sweep(b, down: true, up: false);

    /// <summary>R⁻¹B, the second half of <see cref="Solve"/>.</summary>
    public Matrix BackSubstitute(Matrix b) => Sweep(b, down: false, up: true);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DenseCholesky? TryFactor(ReadOnlySpan<Matrix> terms, ReadOnlySpan<double> weights, double shift)
    {
        int n = terms[0].Rows;
        ArgumentOutOfRangeException.ThrowIfNotEqual(terms[0].Columns, n);
        var factor = new DenseCholesky(n);
        double[] sum = new double[n];
        fixed (double* start = factor.values, row = sum)
        {
            var panels = new PanelMatrix(start, factor.envelope);
            for (int i = 0; i < n; i++)
            {
                Array.Clear(sum, i, n - i);
                sum[i] = shift;
                for (int t = 0; t < terms.Length; t++)
                    Vectors.AddScaled(weights[t], terms[t].Row(i)[i..], sum.AsSpan(i));
                for (int j = i, right; j < n; j = right)
                {
                    right = Math.Min(n, (j / Tile.Stride + 1) * Tile.Stride);
                    Tile.AddScaled(1, row + j, panels[i, j], right - j);
                }
            }

            panels.PadDiagonal(n);
            return panels.TryEliminateOnAllCores(factor.envelope.Size) ? factor : null;
        }
    }

    private Matrix Sweep(Matrix b, bool down, bool up)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(b.Rows, order);
        var result = new Matrix(order, b.Columns);
        if ((double)order * order * b.Columns < MatrixProduct.FlopsWorthSharing)
            Sweep(b, .., result, down, up);
        else
            Dedicated.ForRanges(b.Columns, Tile.Rows, columns => Sweep(b, columns, result, down, up));
        return result;
    }

    private void Sweep(Matrix b, Range columns, Matrix result, bool down, bool up)
    {
        const int batch = 8 * Tile.Stride;
        (int first, int width) = columns.GetOffsetAndLength(b.Columns);
        int size = envelope.Size;
        var workspace = new AlignedBuffer(ColumnPanels.Length(size, Math.Min(batch, width)));
        fixed (double* start = values, sides = workspace)
        {
            var panels = new PanelMatrix(start, envelope);
            for (int left = first; left < first + width; left += batch)
            {
                int count = Math.Min(batch, first + width - left);
                var x = new ColumnPanels(sides, size, count);
                for (int i = 0; i < size; i++)
                    x.Load(i, i < order ? b.Row(i).Slice(left, count) : []);
                if (down)
                    panels.SweepDown(size, x);
                if (up)
                    panels.SweepUp(size, x);
                for (int i = 0; i < order; i++)
                    x.Store(i, result.Row(i)[left..]);
            }
        }
    }
}
