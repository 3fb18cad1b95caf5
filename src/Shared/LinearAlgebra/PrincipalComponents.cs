using System.Runtime.CompilerServices;

namespace EitCluster.LinearAlgebra;

/// <summary>The leading eigenpairs of a large positive semidefinite matrix whose rank is low.</summary>
internal static class PrincipalComponents
{
    // C − GᵀG is brought up to date after this many rows of G, by one matrix product.
    private const int Block = 128;

    /// <summary>
    /// G with C ≈ GᵀG, by Cholesky with diagonal pivoting. It stops when the trace of C − GᵀG is below
    /// <paramref name="remainder"/>, or when only round-off is left.
    /// </summary>
    public static Matrix LowRankFactor(Matrix c, double remainder, int mostRows = int.MaxValue) =>
        PivotedCholesky(c, remainder, mostRows).Factor;

    /// <summary>The columns of C that this factor is made from, in order.</summary>
    public static int[] Pivots(Matrix c, double remainder) => [.. PivotedCholesky(c, remainder, int.MaxValue).Pivots];

    /// <summary>The eigenvalues of GᵀG that stand above round-off, descending, and their orthonormal vectors.</summary>
    public static SymmetricEigen OfFactor(Matrix g)
    {
        (double[] all, Matrix small) = SymmetricEigen.Of(g.TimesTranspose(g));
        double[] values = [.. all.TakeWhile(value => value > 1e-15 * all[0])];
        Matrix vectors = Matrix.Create(g.Rows, values.Length, (i, k) => small[i, k] / Math.Sqrt(values[k]))
            .TransposeTimes(g);

        // The last vectors have lost much of their orthogonality; Gram–Schmidt by Cholesky restores it in order.
        Matrix orthonormal = DenseCholesky.Factor(vectors.TimesTranspose(vectors)).Whiten(vectors);
        return new SymmetricEigen(values, orthonormal.Transpose());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (Matrix Factor, List<int> Pivots) PivotedCholesky(Matrix c, double remainder, int mostRows)
    {
        int n = c.Rows;
        double[] diagonal = [.. Enumerable.Range(0, n).Select(i => c[i, i])];
        double roundOff = 1e-15 * diagonal.Max();
        (List<double[]> rows, List<int> pivots, int applied) = ([], [], 0);
        while (rows.Count < Math.Min(n, mostRows) && diagonal.Sum() > remainder && diagonal.Max() > roundOff)
        {
            if (rows.Count == applied + Block)
            {
                (c, Matrix latest) = (applied == 0 ? c.Copy() : c, MatrixForms.FromRows(rows[applied..]));
                MatrixProduct.AddOnAllCores(-1, latest.View.Transposed, latest, c);
                applied = rows.Count;
            }

            int pivot = Array.IndexOf(diagonal, diagonal.Max());
            double[] row = [.. c.Row(pivot)];
            foreach (double[] earlier in rows[applied..])
                Vectors.AddScaled(-earlier[pivot], earlier, row);
            Vectors.Scale(1 / Math.Sqrt(diagonal[pivot]), row);
            for (int i = 0; i < n; i++)
                diagonal[i] = i == pivot ? 0 : Math.Max(0, diagonal[i] - row[i] * row[i]);
            rows.Add(row);
            pivots.Add(pivot);
        }

        return (rows.Count == 0 ? new Matrix(0, n) : MatrixForms.FromRows(rows), pivots);
    }
}
