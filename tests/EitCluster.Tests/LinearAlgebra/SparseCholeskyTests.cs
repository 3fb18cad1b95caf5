using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using static EitCluster.Tests.LinearAlgebra.RandomMatrices;

namespace EitCluster.Tests.LinearAlgebra;

public class SparseCholeskyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 12)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_solve_leaves_no_residual_also_after_refactoring(int seed)
    {
        var random = new Random(seed);
        ElementSystem system = RandomSystem(random, seed == 0 ? 50 : 18);
        var factor = new SparseCholesky(system);
        for (int round = 0; round < 2; round++)
        {
            double[] weights = RandomWeights(random, system);
            Matrix b = random.NextMatrix(system.Unknowns, random.Next(1, 140));

            AssertClose(b, system.Times(weights, factor.Factor(weights).Solve(b)), 1e-12);
        }
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_Schur_complement_and_the_harmonic_extension_match_dense_algebra(int seed)
    {
        var random = new Random(seed);
        ElementSystem system = RandomSystem(random, 14);
        double[] weights = RandomWeights(random, system);
        int kept = random.Next(1, system.Unknowns);
        Matrix k = system.Times(weights, Matrix.Identity(system.Unknowns));
        Matrix interior =
            -1 * k.Slice(kept.., kept..).ToMathNet().Solve(k.Slice(kept.., ..kept).ToMathNet()).ToMatrix();

        var tree = new EliminationTree(system, kept);
        Matrix schur = new Multifrontal(tree).SchurComplement(weights);
        Matrix extension = Matrix.Identity(system.Unknowns).Slice(.., ..kept);
        new SparseCholesky(tree).Factor(weights).SweepUp(extension);

        AssertClose(k.Slice(..kept, ..kept) + TextbookProduct(k.Slice(..kept, kept..), interior), schur, 1e-12);
        AssertClose(interior, extension.Slice(kept.., ..), 1e-12);
    }

    [Fact]
    public void A_sweep_over_the_reach_of_a_sparse_load_gives_its_energy()
    {
        var random = new Random(5);
        ElementSystem system = RandomSystem(random, 30);
        var tree = new EliminationTree(system);
        SparseCholesky factor = new SparseCholesky(tree).Factor(RandomWeights(random, system));
        int[] loaded = [7, 3, 4];
        var reach = Reach.Of(tree, loaded);
        Matrix y = Matrix.Create(reach.Rows, 3, (i, j) => i == j ? 1 : 0);
        Matrix b = Matrix.Create(system.Unknowns, 3, (i, j) => i == loaded[j] ? 1 : 0);

        factor.SweepDown(y, reach);

        Assert.True(reach.Rows < system.Unknowns);
        AssertClose(b.TransposeTimes(factor.Solve(b)), y.TransposeTimes(y), 1e-13);
    }

    [Fact]
    public void All_cores_give_the_bits_of_one_on_large_fronts_and_stacked_elements()
    {
        var random = new Random(1);
        ElementSystem system = Cube(random, side: 7, order: 3, stacked: 2);
        var tree = new EliminationTree(system);
        (double[] weights, Matrix b) = (RandomWeights(random, system), random.NextMatrix(system.Unknowns, 30));

        Matrix x = new SparseCholesky(tree).Factor(weights).Solve(b);

        AssertClose(b, system.Times(weights, x), 1e-12);
        Assert.Equal(new SparseCholesky(tree, alone: true).Factor(weights).Solve(b).Values, x.Values);
        weights[^1] = -1e6;
        Assert.Throws<NotPositiveDefiniteException>(() => new SparseCholesky(tree).Factor(weights));
    }

    [Fact]
    public void Neither_grading_nor_stacking_spoils_the_ordering()
    {
        ElementSystem even = Cube(new Random(1), side: 6, order: 2, stacked: 1);
        ElementSystem stacked = Cube(new Random(1), side: 6, order: 2, stacked: 3);
        Matrix c = even.Centres;
        Matrix bent = Matrix.Create(c.Rows, 3, (e, a) => Math.Exp(c[e, a] + 0.4 * c[e, (a + 1) % 3]));
        double flops = new EliminationTree(even).Flops;

        Assert.Equal(flops, new EliminationTree(stacked).Flops);
        Assert.InRange(new EliminationTree(even with { Centres = bent }).Flops, 0, 1.5 * flops);
    }

    [Fact]
    public void A_product_with_large_elements_allocates_nothing()
    {
        var random = new Random(2);
        ElementSystem system = Cube(random, side: 2, order: 3, stacked: 2);
        (Matrix x, Matrix y) = (random.NextMatrix(system.Unknowns, 9), new Matrix(system.Unknowns, 9));
        double[] weights = RandomWeights(random, system);
        system.AddProduct(weights, x, y);

        long before = GC.GetAllocatedBytesForCurrentThread();
        system.AddProduct(weights, x, y);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    /// <summary>A grid of cubes with the unknowns of a given order, and several definite matrices on each.</summary>
    private static ElementSystem Cube(Random random, int side, int order, int stacked)
    {
        (var builder, int n) = (new ElementSystem.Builder(3), side * order + 1);
        Matrix[] matrices = [.. Enumerable.Range(0, stacked).Select(_ => random.NextDefinite(Grid(order + 1).Count()))];
        foreach ((int x, int y, int z) in Grid(side))
        {
            int[] unknowns =
                [.. Grid(order + 1).Select(p => ((x * order + p.X) * n + y * order + p.Y) * n + z * order + p.Z)];
            foreach (Matrix matrix in matrices)
                builder.Add(unknowns, matrix.Values, [x, y, z]);
        }

        return builder.Build();

        static IEnumerable<(int X, int Y, int Z)> Grid(int n) =>
            Enumerable.Range(0, n * n * n).Select(i => (i / n / n, i / n % n, i % n));
    }

    /// <summary>Random definite matrices on the cells of a grid, and a few larger ones on unknowns far apart.</summary>
    private static ElementSystem RandomSystem(Random random, int side)
    {
        int width = random.Next(side / 2, side), height = random.Next(side / 2, side);
        var builder = new ElementSystem.Builder(2);
        for (int x = 0; x + 1 < width; x++)
        {
            for (int y = 0, n = x * height; y + 1 < height; y++, n++)
                builder.Add([n, n + 1, n + height + 1, n + height], random.NextDefinite(4).Values, [x, y]);
        }

        for (int extra = random.Next(4); extra > 0; extra--)
        {
            int[] unknowns =
                [.. Enumerable.Range(0, 30 * extra * extra).Select(_ => random.Next(width * height)).Distinct()];
            builder.Add(unknowns, random.NextDefinite(unknowns.Length).Values, [0, 0]);
        }

        return builder.Build();
    }

    private static double[] RandomWeights(Random random, ElementSystem system) =>
        [.. Enumerable.Range(0, system.Count).Select(_ => 0.1 + random.NextDouble())];
}
