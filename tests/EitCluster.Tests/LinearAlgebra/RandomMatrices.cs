using EitCluster.LinearAlgebra;

namespace EitCluster.Tests.LinearAlgebra;

/// <summary>Seeded inputs, and a textbook product that shares nothing with the kernels.</summary>
internal static class RandomMatrices
{
    public static Matrix NextMatrix(this Random random, int rows, int columns) =>
        Matrix.Create(rows, columns, (_, _) => 2 * random.NextDouble() - 1);

    public static Matrix NextDefinite(this Random random, int size)
    {
        Matrix a = random.NextMatrix(size, size);
        return TextbookProduct(a, a.Transpose()) + Matrix.Identity(size);
    }

    public static Matrix TextbookProduct(Matrix a, Matrix b) => Matrix.Create(a.Rows, b.Columns, (i, j) =>
    {
        double sum = 0;
        for (int k = 0; k < a.Columns; k++)
            sum += a[i, k] * b[k, j];
        return sum;
    });

    public static void AssertClose(Matrix expected, Matrix actual, double tolerance)
    {
        double error = (expected - actual).FrobeniusNorm;
        Assert.True(error <= tolerance * expected.FrobeniusNorm, $"Relative error {error / expected.FrobeniusNorm:E2}");
    }
}
