using EitCluster.Sampling;
using EitCluster.Studies;

namespace EitCluster.Tests.Sampling;

public class FrontierTests
{
    private static readonly ExponentialModel Model = new();

    public static TheoryData<string> Methods => ["MonteCarlo", "Sobol"];

    [Theory]
    [MemberData(nameof(Methods))]
    public void The_estimate_is_the_plain_average_of_the_plans_points(string method)
    {
        SamplingPlan plan = Plan(method, 777);
        double average = Enumerable.Range(0, (int)plan.Samples)
            .Select(i => plan.Point(i, Model.Variables))
            .Average(u => Math.Exp(u[0] + u[1] / 2));

        Assert.Equal(average, SerialSampler.Run(Model, plan.Settings).Mean[0, 1], 1e-13);
    }

    [Theory]
    [InlineData("Sobol", 1, 16)]
    [InlineData("Sobol", 1000, 1024)]
    [InlineData("Sobol", 4096, 4096)]
    [InlineData("Sobol", 4097, 8192)]
    [InlineData("MonteCarlo", 1, 2)]
    [InlineData("MonteCarlo", 1000, 1000)]
    public void A_count_is_rounded_up_only_where_it_must_be(string method, long asked, long taken)
    {
        Estimate estimate = SerialSampler.Run(Model, Plan(method, asked).Settings);

        Assert.Equal(taken, estimate.Samples);
        Assert.InRange(estimate.RelativeInterval, 1e-12, 100);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Units_of_any_size_in_any_order_give_the_same_bits_and_history(string method)
    {
        Frontier serial = Complete(Plan(method, 1000, blocks: 2));
        for (int seed = 0; seed < 30; seed++)
        {
            var frontier = new Frontier(serial.Plan);
            AddShuffled(frontier, new Random(seed), share: 1);

            Bits.AssertSame(serial.Estimate(), frontier.Estimate());
            Assert.Equal(serial.History, frontier.History);
        }
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Any_chain_of_broken_off_runs_ends_in_the_bits_of_a_fresh_one(string method)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            var random = new Random(seed);
            SamplingPlan AnyPlan() =>
                Plan(method, random.Next(1, 1500), random.Next(2) == 0 ? null : Math.Pow(10, -3 * random.NextDouble()));

            SavedSamples saved = null;
            for (int run = 0; run < 4; run++)
            {
                var earlier = new Frontier(AnyPlan(), saved);
                AddShuffled(earlier, random, share: 1.5 * random.NextDouble());
                saved = earlier.Save();
            }

            Frontier resumed = Complete(AnyPlan(), saved), fresh = Complete(resumed.Plan);

            Bits.AssertSame(fresh.Estimate(), resumed.Estimate());
            Assert.Equal(fresh.History, resumed.History);
        }
    }

    [Theory]
    [InlineData("MonteCarlo", 1000, 4000)]
    [InlineData("Sobol", 1024, 8192 - 1024)]
    public void An_extension_computes_only_the_new_samples(string method, long kept, long added)
    {
        int solved = 0;
        var extended = new Frontier(Plan(method, 5000), Complete(Plan(method, 1000)).Save());
        Assert.Equal(kept, extended.Samples);

        SerialSampler.Complete(extended, Model with { AfterSolving = _ => solved++ });

        Assert.Equal(added, solved);
    }

    [Fact]
    public void A_shorter_run_loses_none_of_a_longer_ones_samples()
    {
        SavedSamples longer = Complete(Plan("MonteCarlo", 5000)).Save();

        SavedSamples afterShorter = Complete(Plan("MonteCarlo", 700), longer).Save();

        Assert.True(new Frontier(Plan("MonteCarlo", 5000), afterShorter).IsComplete);
    }

    [Theory]
    [InlineData("MonteCarlo", 1e-2)]
    [InlineData("Sobol", 1e-4)]
    public void A_tolerance_stops_at_the_first_power_of_two_that_meets_it(string method, double tolerance)
    {
        Frontier frontier = Complete(Plan(method, 1 << 20, tolerance));

        Estimate estimate = frontier.Estimate();
        Assert.True(long.IsPow2(estimate.Samples));
        Assert.InRange(estimate.RelativeInterval, 0, tolerance);
        Assert.True(SerialSampler.Run(Model, Plan(method, estimate.Samples / 2).Settings).RelativeInterval > tolerance);
        Assert.All(frontier.History.SkipLast(1), error => Assert.True(error.RelativeInterval > tolerance));
        Bits.AssertSame(SerialSampler.Run(Model, Plan(method, estimate.Samples).Settings), estimate);
    }

    [Fact]
    public void What_is_kept_grows_only_with_the_binary_digits_of_the_count() =>
        Assert.Equal(long.PopCount(100_000), Complete(Plan("MonteCarlo", 100_000)).Save().Nodes.Count);

    private static SamplingPlan Plan(string method, long samples, double? tolerance = null, int blocks = 1) =>
        new(new SamplingSettings(Enum.Parse<SamplingMethod>(method), samples, tolerance), Model.Currents, blocks);

    private static Frontier Complete(SamplingPlan plan, SavedSamples saved = null) =>
        SerialSampler.Complete(new Frontier(plan, saved), Model);

    /// <summary>Cuts what is left into random units, and adds a share of them in random order.</summary>
    private static void AddShuffled(Frontier frontier, Random random, double share)
    {
        List<WorkUnit> units = [];
        foreach (Gap gap in frontier.Gaps())
        {
            for (long start = gap.Start; start < gap.End; start = units[^1].End)
                units.Add(WorkUnit.Largest(gap.Lane, start, Math.Min(random.Next(1, 100), gap.End - start)));
        }

        var sampler = new UnitSampler(Model, frontier.Plan);
        foreach (WorkUnit unit in units.OrderBy(_ => random.Next()).Take((int)(share * units.Count)))
        {
            if (!frontier.IsComplete)
                frontier.Add(unit, sampler.Compute(unit));
        }
    }
}
