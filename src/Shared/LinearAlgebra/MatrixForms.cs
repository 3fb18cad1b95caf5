namespace EitCluster.LinearAlgebra;

/// <summary>Matrices with plain vectors, diagonals and factors.</summary>
internal static class MatrixForms
{
    public static double[] Times(this Matrix a, ReadOnlySpan<double> x)
    {
        double[] y = new double[a.Rows];
        for (int i = 0; i < y.Length; i++)
            y[i] = Vectors.Dot(a.Row(i), x);
        return y;
    }

    public static double[] Solve(this DenseCholesky factor, double[] b) => factor.Solve(b.AsColumn()).Values;

    public static Matrix Inverse(this DenseCholesky factor, int order) =>
        factor.Solve(Diagonal(Vectors.Filled(order, 1)));

    public static Matrix AsColumn(this double[] x) => new(x.Length, 1, x);

    public static Matrix FromRows(IEnumerable<double[]> rows)
    {
        double[][] all = [.. rows];
        var a = new Matrix(all.Length, all[0].Length);
        for (int i = 0; i < all.Length; i++)
            all[i].CopyTo(a.Row(i));
        return a;
    }

    public static Matrix SideBySide(params Matrix[] blocks)
    {
        var a = new Matrix(blocks[0].Rows, blocks.Sum(block => block.Columns));
        int left = 0;
        foreach (Matrix block in blocks)
        {
            for (int i = 0; i < a.Rows; i++)
                block.Row(i).CopyTo(a.Row(i)[left..]);
            left += block.Columns;
        }

        return a;
    }

    public static double[] Column(this Matrix a, int j) => a.Slice(.., j..(j + 1)).Values;

    public static Matrix Diagonal(double[] d)
    {
        var a = new Matrix(d.Length, d.Length);
        for (int k = 0; k < d.Length; k++)
            a[k, k] = d[k];
        return a;
    }

    /// <summary>The matrix that takes its mean from a vector.</summary>
    public static Matrix Centring(int order) => Matrix.Create(order, order, (i, j) => (i == j ? 1 : 0) - 1.0 / order);

    /// <summary>A semidefinite matrix, made definite beyond the reach of round-off.</summary>
    public static Matrix Stiffened(this Matrix a) => a.PlusDiagonal(k => 1e-11 * a[k, k]);

    public static double RootMeanSquare(this Matrix a) => a.FrobeniusNorm / Math.Sqrt(a.Values.Length);

    /// <summary>A + diag(d).</summary>
    public static Matrix PlusDiagonal(this Matrix a, Func<int, double> d)
    {
        Matrix sum = a.Copy();
        for (int i = 0; i < a.Rows; i++)
            sum[i, i] += d(i);
        return sum;
    }

    /// <summary>V f(λ) Vᵀ.</summary>
    public static Matrix Map(this SymmetricEigen eigen, Func<double, double> f)
    {
        (double[] values, Matrix v) = ([.. eigen.Values.Select(f)], eigen.Vectors);
        return Matrix.Create(v.Rows, v.Columns, (i, j) => v[i, j] * values[j]).TimesTranspose(v);
    }

    public static double SumOfSquares(this ReadOnlySpan<double> x) => x.Length == 0 ? 0 : Vectors.Dot(x, x);
}
