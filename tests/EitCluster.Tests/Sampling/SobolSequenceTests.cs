using System.Numerics;
using EitCluster.Sampling;

namespace EitCluster.Tests.Sampling;

public class SobolSequenceTests
{
    /// <summary>There are φ(2ˢ − 1)/s of degree s, where φ is Euler's totient.</summary>
    [Fact]
    public void Every_primitive_polynomial_is_found_and_no_other()
    {
        int[] counts = new int[14];
        for (uint p = PrimitivePolynomials.After(1); p < 1 << 14; p = PrimitivePolynomials.After(p))
            counts[PrimitivePolynomials.Degree(p)]++;
        Assert.Equal([0, 1, 1, 2, 2, 6, 6, 18, 16, 48, 60, 176, 144, 630], counts);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1L << 32)]
    [InlineData(Limits.Samples - 256)]
    public void An_aligned_range_of_points_has_one_in_each_stratum_of_each_of_1024_variables(long first)
    {
        double[][] points = Points(new SobolSequence(7, 3, 1024), 1024, 256, first);
        for (int variable = 0; variable < 1024; variable++)
            Assert.Equal(256, points.DistinctBy(point => (int)(256 * point[variable])).Count());
    }

    [Fact]
    public void The_first_two_variables_have_one_point_in_each_dyadic_box()
    {
        double[][] points = Points(new SobolSequence(1, 0, 2), 2, 1024);
        for (int across = 1; across <= 1024; across *= 2)
            Assert.Equal(1024, points.DistinctBy(p => ((int)(across * p[0]), (int)(1024 / across * p[1]))).Count());
    }

    [Fact]
    public void Every_pair_of_the_first_forty_variables_fills_a_grid_of_16_by_16_evenly()
    {
        double[][] points = Points(new SobolSequence(1, 0, 40), 40, 1 << 14);
        for (int a = 0; a < 40; a++)
        {
            for (int b = 0; b < a; b++)
            {
                int[] counts = new int[256];
                foreach (double[] point in points)
                    counts[16 * (int)(16 * point[a]) + (int)(16 * point[b])]++;
                Assert.True(counts.All(count => count == 64), $"Variables {b} and {a}");
            }
        }
    }

    [Fact]
    public void The_error_for_a_smooth_function_falls_faster_than_one_over_the_number_of_points()
    {
        // Each factor 1 + (x² − ⅓)/2 has mean 1.
        static double Error(int count) => Math.Sqrt(Enumerable.Range(0, 32).Average(replicate => Math.Pow(
            Points(new SobolSequence(5, replicate, 6), 6, count)
                .Average(point => point.Aggregate(1.0, (product, x) => product * (1 + (x * x - 1.0 / 3) / 2))) - 1,
            2)));

        Assert.InRange(Error(4096), 0, Error(64) / 64);
    }

    /// <summary>The last variable lies past those that have direction numbers.</summary>
    [Theory]
    [InlineData(3, 400)]
    [InlineData(SobolSequence.MostVariables + 1, 24)]
    public void A_point_is_uniform_over_replicates(int variables, int replicates)
    {
        double[] draws = [.. Enumerable.Range(0, replicates)
            .Select(replicate => Points(new SobolSequence(2, replicate, variables), variables, 1)[0][^1]).Order()];
        double kolmogorov = draws.Select((x, i) => Math.Abs(x - (i + 0.5) / replicates)).Max();
        Assert.InRange(kolmogorov, 0, 1.63 / Math.Sqrt(replicates));
    }

    [Fact]
    public void A_point_depends_on_all_of_seed_replicate_and_index_and_not_on_the_number_of_variables()
    {
        static double Third(ulong seed, int replicate, long index, int variables = 3) =>
            Points(new SobolSequence(seed, replicate, variables), variables, 1, index)[0][2];

        Assert.Equal(Third(1, 0, 5), Third(1, 0, 5, variables: 100));
        Assert.Distinct([Third(1, 0, 5), Third(1 + (1UL << 32), 0, 5), Third(1, 1, 5), Third(1, 0, 5 + (1L << 32))]);
    }

    [Fact]
    public void An_index_past_the_last_point_is_refused() =>
        Assert.Throws<ArgumentOutOfRangeException>(
            () => Points(new SobolSequence(1, 0, 1), 1, 1, Limits.Samples));

    /// <summary>Checkpoints hold sums over these points, so a change to them needs a new checkpoint format.</summary>
    [Fact]
    public void The_points_are_the_same_on_every_machine_and_in_every_release()
    {
        ulong digest = Points(new SobolSequence(1, 0, 1024), 1024, 1, 123_456_789)[0]
            .Aggregate(0UL, (sum, x) => BitOperations.RotateLeft(sum, 7) + BitConverter.DoubleToUInt64Bits(x));
        Assert.Equal(15527449481045201174, digest);
    }

    private static double[][] Points(SobolSequence sequence, int variables, int count, long first = 0) =>
    [
        .. Enumerable.Range(0, count).Select(i =>
        {
            double[] point = new double[variables];
            sequence.Draw(first + i, point);
            return point;
        }),
    ];
}
