using EitCluster.Sampling;

namespace EitCluster.Tests.Sampling;

public class MomentsTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    [InlineData(29)]
    public void Pooled_moments_equal_the_two_pass_formulas_despite_a_large_offset(int entries)
    {
        var random = new Random(entries);
        double[][] samples = Repeat(37, () => Repeat(entries, () => 1e6 + random.NextDouble()));

        Moments pooled = Pool(samples[..11]).Then(Pool(samples[11..]));

        Assert.Equal(37, pooled.Count);
        for (int k = 0; k < entries; k++)
        {
            double mean = samples.Average(sample => sample[k] - 1e6);
            Assert.Equal(1e6 + mean, pooled.Mean[k], 1e-8);
            Assert.Equal(samples.Sum(sample => Math.Pow(sample[k] - 1e6 - mean, 2)), pooled.Spread[k], 1e-7);
        }
    }

    [Fact]
    public void Equal_samples_keep_their_value_and_have_no_spread()
    {
        double[] sample = [.. Enumerable.Range(1, 11).Select(k => 0.1 * k)];

        Moments pooled = Pool([.. Enumerable.Repeat(sample, 7)]);

        Assert.Equal(sample, pooled.Mean);
        Assert.Equal(new double[11], pooled.Spread);
    }

    [Fact]
    public void Vector_lanes_and_the_scalar_tail_give_the_same_bits()
    {
        var random = new Random(1);

        Moments pooled = Pool(Repeat(50, () => Enumerable.Repeat(random.NextDouble(), 9).ToArray()));

        Assert.Single(Bits.Of(pooled.Mean).Distinct());
        Assert.Single(Bits.Of(pooled.Spread).Distinct());
    }

    private static T[] Repeat<T>(int count, Func<T> next) => [.. Enumerable.Range(0, count).Select(_ => next())];

    private static Moments Pool(double[][] samples) =>
        samples.Select(sample => new Moments(1, sample, new double[sample.Length])).Aggregate((a, b) => a.Then(b));
}
