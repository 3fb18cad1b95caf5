using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;
using static EitCluster.Tests.LinearAlgebra.RandomMatrices;

namespace EitCluster.Tests.LinearAlgebra;

public unsafe class DenseKernelTests
{
    [Fact]
    public void The_512_bit_kernels_match_the_textbook() => CheckTiles<Lanes512>();

    [Fact]
    public void The_256_bit_kernels_match_the_textbook() => CheckTiles<Lanes256>();

    [Fact]
    public void The_128_bit_kernels_match_the_textbook() => CheckTiles<Lanes128>();

    [Fact]
    public void Products_of_any_size_and_orientation_match_the_textbook()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 60; trial++)
        {
            int m = random.Next(trial % 10 == 0 ? 900 : 40);
            int k = random.Next(trial % 4 == 0 ? 300 : 30), n = random.Next(60);
            Matrix a = random.NextMatrix(m, k), b = random.NextMatrix(k, n), expected = TextbookProduct(a, b);

            AssertClose(expected, a * b, 1e-14);
            AssertClose(expected, a.Transpose().TransposeTimes(b), 1e-14);
            AssertClose(expected, a.TimesTranspose(b.Transpose()), 1e-14);
        }
    }

    [Fact]
    public void Cholesky_solves_and_whitens_at_any_size()
    {
        var random = new Random(2);
        foreach (int size in (int[])[1, 2, 7, 8, 9, 23, 24, 25, 47, 73, 131])
        {
            Matrix a = random.NextDefinite(size), b = random.NextMatrix(size, random.Next(1, 230));
            var factor = DenseCholesky.Factor(a);
            Matrix x = factor.Solve(b), y = factor.Whiten(b);

            AssertClose(b, TextbookProduct(a, x), 1e-12);
            AssertClose(TextbookProduct(b.Transpose(), x), TextbookProduct(y.Transpose(), y), 1e-12);
        }
    }

    [Theory]
    [InlineData(-1)]
    [InlineData(0)]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    public void Cholesky_refuses_a_bad_pivot(double pivot)
    {
        var a = Matrix.Identity(30);
        a[27, 27] = pivot;

        Assert.Null(DenseCholesky.TryFactor(a));
    }

    private static void CheckTiles<T>()
        where T : struct, ILanes<T>
    {
        var random = new Random(3);
        for (int trial = 0; trial < 30; trial++)
        {
            int depth = random.Next(40), width = Tile.Rows * (1 + trial % 3);
            Matrix a = random.NextMatrix(depth, Tile.Stride), b = random.NextMatrix(depth, Tile.Stride);
            Matrix c = random.NextMatrix(Tile.Rows, Tile.Stride), x = c.Copy();
            Matrix definite = random.NextDefinite(Tile.Rows);
            Matrix r = Matrix.Create(Tile.Rows, Tile.Stride, (i, j) => j >= i && j < Tile.Rows ? definite[i, j] : 0);
            Matrix expected = c - TextbookProduct(a.Slice(.., ..Tile.Rows).Transpose(), b);

            fixed (double* pa = a.Values, pb = b.Values, px = x.Values, pr = r.Values)
            {
                Tile<T>.SubtractProduct(depth, pa, pb, px, width, Tile.Stride);
                Assert.True(Tile<T>.TryFactor(pr));
                Tile<T>.Substitute<Downward>(pr, px, width);
                Tile<T>.Substitute<Upward>(pr, px, width);
            }

            AssertClose(expected.Slice(.., ..width), TextbookProduct(definite, x.Slice(.., ..width)), 1e-13);
            Assert.Equal(c.Slice(.., width..).Values, x.Slice(.., width..).Values);
        }
    }
}
