using System.Numerics.Tensors;

namespace EitCluster.LinearAlgebra;

/// <summary>A ≈ FᵀF for a positive semidefinite A, taking the largest remaining diagonal entry at each step.</summary>
internal static class PivotedCholesky
{
    // The remainder is brought up to date after this many rows, by one matrix product.
    private const int Block = 128;

    /// <summary>F, with at most <paramref name="rank"/> rows; fewer once the trace of A − FᵀF is negligible.</summary>
    /// <param name="a">Is overwritten.</param>
    public static Matrix Of(Matrix a, int rank, double negligible)
    {
        var factor = new Matrix(Math.Min(rank, a.Rows), a.Rows);
        double[] diagonal = [.. Enumerable.Range(0, a.Rows).Select(i => a[i, i])];
        int done = 0;
        for (int applied = 0; done < factor.Rows && TensorPrimitives.Sum<double>(diagonal) > negligible; done++)
        {
            if (done - applied == Block)
            {
                MatrixProduct.Add(-1, factor.View[applied..done, ..].Transposed, factor.View[applied..done, ..], a);
                applied = done;
            }

            int pivot = TensorPrimitives.IndexOfMax<double>(diagonal);
            Span<double> row = factor.Row(done);
            a.Row(pivot).CopyTo(row);
            for (int k = applied; k < done; k++)
                Vectors.AddScaled(-factor[k, pivot], factor.Row(k), row);
            Vectors.Scale(1 / Math.Sqrt(diagonal[pivot]), row);
            for (int j = 0; j < row.Length; j++)
                diagonal[j] -= row[j] * row[j];
        }

        return factor.Slice(..done, ..);
    }
}
