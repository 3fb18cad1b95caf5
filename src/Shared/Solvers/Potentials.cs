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
        const int band = 8 * Tile.Stride;
        double[] products = [];
        foreach ((int first, int end) in Anomaly.Stacks.Zip(Anomaly.Stacks.Skip(1)))
        {
            ReadOnlySpan<int> unknowns = Anomaly.UnknownsOf(first);
            (Matrix x, Matrix y, int size) = (X.SelectRows(unknowns), weighted.SelectRows(unknowns), unknowns.Length);
            for (int top = 0; top < size; top += band)
            {
                int rows = Math.Min(band, size - top);
                products = products.Length < rows * size ? new double[rows * size] : products;
                var part = new MatrixView(products.AsSpan(0, rows * size), rows, size, size);
                part.Values.Clear();
                MatrixProduct.Add(1, x.View[top..(top + rows), ..], y.View.Transposed, part);
                for (int e = first; e < end; e++)
                    gradient[Cells[e]] -= Vectors.Dot(
                        Anomaly.MatrixOf(e).Values.Slice(top * size, rows * size), part.Values);
            }
        }
    }
}
