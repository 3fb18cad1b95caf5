using System.Buffers;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Solvers;

/// <summary>
/// The potentials X in the anomaly at one conductivity. The problem is its own adjoint, so they give every derivative
/// with no further solve: ∂L/∂σ_e = −XᵀK_eX. All of it stays on the calling thread.
/// </summary>
/// <param name="Cells">For each of the anomaly's elements, the cell whose conductivity it has.</param>
/// <param name="X">Its first rows are the anomaly's unknowns, and it has a column per current.</param>
internal sealed record Potentials(ElementSystem Anomaly, int[] Cells, Matrix X)
{
    private const int Band = 2 * Tile.Stride;

    private MatrixView Inside => X.View[..Anomaly.Unknowns, ..];

    /// <summary>The rate of L as the cells' conductivities move in a direction.</summary>
    public Matrix Derivative(double[] direction)
    {
        (Matrix flux, Matrix rate) = (new(Anomaly.Unknowns, X.Columns), new(X.Columns, X.Columns));
        Anomaly.AddProduct(Array.ConvertAll(Cells, cell => direction[cell]), Inside, flux);
        MatrixProduct.Add(-1, Inside.Transposed, flux, rate);
        return rate.Symmetrised();
    }

    /// <summary>Adds the gradient of Σ weights_ij L_ij to that of each cell: −⟨K_e, X·weights·Xᵀ⟩.</summary>
    public void AddGradient(Matrix weights, Span<double> gradient)
    {
        var weighted = new Matrix(Anomaly.Unknowns, X.Columns);
        MatrixProduct.Add(1, Inside, weights.Symmetrised(), weighted);
        foreach ((int first, int end) in Anomaly.Stacks.Zip(Anomaly.Stacks.Skip(1)))
        {
            ReadOnlySpan<int> unknowns = Anomaly.UnknownsOf(first);
            (Matrix x, Matrix y, int size) = (X.SelectRows(unknowns), weighted.SelectRows(unknowns), unknowns.Length);
            double[] products = ArrayPool<double>.Shared.Rent(Band * size);
            for (int top = 0; top < size; top += Band)
            {
                // Both matrices are symmetric, so what lies right of the band's diagonal block counts twice.
                (int rows, int width) = (Math.Min(Band, size - top), size - top);
                var part = new MatrixView(products.AsSpan(0, rows * width), rows, width, width);
                MatrixView left = x.View[top..(top + rows), ..];
                part.Values.Clear();
                MatrixProduct.Add(1, left, y.View[top..(top + rows), ..].Transposed, part[.., ..rows]);
                if (rows < width)
                    MatrixProduct.Add(2, left, y.View[(top + rows).., ..].Transposed, part[.., rows..]);
                for (int e = first; e < end; e++)
                    gradient[Cells[e]] -= Dot(Anomaly.MatrixOf(e).Values[(top * size + top)..], size, part);
            }

            ArrayPool<double>.Shared.Return(products);
        }
    }

    private static double Dot(ReadOnlySpan<double> a, int stride, MatrixView b)
    {
        (double sum, int run) = (0, stride == b.Columns ? b.Values.Length : b.Columns);
        for (int row = 0; row * run < b.Values.Length; row++)
            sum += Vectors.Dot(a.Slice(row * stride, run), b.Values.Slice(row * run, run));
        return sum;
    }
}
