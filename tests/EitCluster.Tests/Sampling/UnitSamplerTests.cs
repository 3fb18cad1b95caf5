using EitCluster.Sampling;
using EitCluster.Studies;

namespace EitCluster.Tests.Sampling;

public class UnitSamplerTests
{
    private static readonly ExponentialModel Model = new(Currents: 6);

    [Theory]
    [InlineData("MonteCarlo", 0)]
    [InlineData("Sobol", 0)]
    [InlineData("MonteCarlo", 1L << 40)]
    [InlineData("Sobol", 1L << 40)]
    public void A_unit_has_the_bits_of_its_single_samples_pooled_in_pairs(string method, long start)
    {
        UnitSampler sampler = Sampler(method);

        Moments InPairs(long first, long count) => count == 1
            ? sampler.Compute(new WorkUnit(0, first, 1))
            : InPairs(first, count / 2).Then(InPairs(first + count / 2, count / 2));

        foreach (long count in (long[])[4, 8, 64])
        {
            Moments whole = sampler.Compute(new WorkUnit(0, start, count)), pairs = InPairs(start, count);
            Assert.Equal(Bits.Of([.. pairs.Mean, .. pairs.Spread]), Bits.Of([.. whole.Mean, .. whole.Spread]));
        }
    }

    [Theory]
    [InlineData("MonteCarlo")]
    [InlineData("Sobol")]
    public void Sample_indices_do_not_wrap_at_two_to_the_32(string method)
    {
        UnitSampler sampler = Sampler(method);

        Moments first = sampler.Compute(new WorkUnit(0, 0, 1)), far = sampler.Compute(new WorkUnit(0, 1L << 32, 1));

        Assert.NotEqual(first.Mean, far.Mean);
    }

    [Theory]
    [InlineData("MonteCarlo")]
    [InlineData("Sobol")]
    public void Nothing_is_allocated_per_sample(string method)
    {
        UnitSampler sampler = Sampler(method);
        sampler.Compute(new WorkUnit(0, 0, 4096));

        long before = GC.GetAllocatedBytesForCurrentThread();
        sampler.Compute(new WorkUnit(0, 4096, 4096));

        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1000);
    }

    private static UnitSampler Sampler(string method) =>
        new(Model, new SamplingPlan(new SamplingSettings(Enum.Parse<SamplingMethod>(method)), Model.Currents, 1));
}
