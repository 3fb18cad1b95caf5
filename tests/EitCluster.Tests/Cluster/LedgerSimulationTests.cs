using EitCluster.Coordinator.Cluster;
using EitCluster.Sampling;
using EitCluster.Studies;
using EitCluster.Tests.Sampling;
using Xunit.Abstractions;

namespace EitCluster.Tests.Cluster;

public class LedgerSimulationTests(ITestOutputHelper output)
{
    private static readonly ExponentialModel Model = new(Currents: 2);

    [Fact]
    public void Every_sample_counts_exactly_once_whatever_befalls_messages_and_workers()
    {
        (int dropped, int lost, int starts) = (0, 0, 0);
        for (int seed = 0; seed < 1000; seed++)
        {
            var random = new Random(seed);
            var settings = new SamplingSettings(
                (SamplingMethod)random.Next(2), random.Next(1, 600), random.Next(3) == 0 ? 0.03 : null, (ulong)seed);
            var plan = new SamplingPlan(settings, Model.Currents, blocks: random.Next(1, 3));
            var cluster = new SimulatedCluster(random.Next(1, 9), random.Next(1, 4), SecondsPerSample: 0.1)
            {
                Latency = Math.Pow(10, -2 * random.NextDouble()),
                Unreliability = 0.3 * random.NextDouble(),
                Mortality = 0.02 * random.NextDouble(),
            };
            var sampler = new UnitSampler(Model, plan);
            var frontier = new Frontier(plan);
            List<WorkUnit> merged = [];

            // The coordinator is stopped now and then too, and started again from its checkpoint.
            for (int start = 0; !frontier.IsComplete; start++, starts++)
            {
                Assert.True(start < 100, $"Seed {seed} makes no headway.");
                frontier = new Frontier(plan, frontier.Save());
                var ledger = new WorkLedger(frontier, UnitSizing.Networked(plan));
                var simulation = new LedgerSimulation(ledger, cluster, unit => sampler.Compute(unit), random.Next());
                simulation.Run(mostSeconds: random.Next(1, 200));
                merged.AddRange(simulation.Merged);
                (dropped, lost) = (dropped + simulation.Dropped, lost + ledger.Tallies.Sum(worker => worker.TimesLost));
            }

            long length = frontier.LaneLength;
            int[] counts = new int[plan.Lanes * length];
            foreach (WorkUnit unit in merged)
            {
                for (long i = unit.Start; i < Math.Min(unit.End, length); i++)
                    counts[unit.Lane * length + i]++;
            }

            Assert.Equal([1], counts.Distinct());
            Bits.AssertSame(SerialSampler.Run(Model, settings, plan.Blocks.Count), frontier.Estimate());
        }

        output.WriteLine($"{dropped} duplicate results dropped, {lost} workers lost, {starts - 1000} restarts");
        Assert.True(dropped > 1000 && lost > 1000, "The simulation no longer exercises duplicates and losses.");
    }
}
