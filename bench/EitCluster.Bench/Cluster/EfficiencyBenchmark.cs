using System.CommandLine;
using Akka.Actor;
using EitCluster.Bench.Speed;
using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Runs;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Studies;
using EitCluster.Tests.Cluster;

namespace EitCluster.Bench.Cluster;

/// <summary>Measures what a unit costs the coordinator, and from that predicts clusters that we do not have.</summary>
internal static class EfficiencyBenchmark
{
    private const int ThreadsPerWorker = 8, Frequencies = 50, UnitsMeasured = 10_000;
    private const double SecondsPerSample = 0.005;

    private static readonly (int Workers, int Megabytes, int Gigabits)[] Clusters =
        [(10, 125, 10), (100, 125, 10), (1000, 5, 1), (1000, 125, 10), (1000, 1000, 10)];

    public static Command Create()
    {
        var given = new Option<double[]>("--costs")
        {
            Description = "The milliseconds of a unit and of a heartbeat, in place of measuring them.",
            AllowMultipleArgumentsPerToken = true,
        };
        var command = new Command("efficiency", "The coordinator's cost per unit, and large clusters predicted.");
        command.Add(given);
        command.SetAction(async parsed =>
        {
            // A result for one frequency is as short as a heartbeat, and is answered in the same way.
            (double Result, double Heartbeat) cost = parsed.GetValue(given) is [var unit, var heartbeat]
                ? (unit / 1e3, heartbeat / 1e3)
                : (await SecondsPerUnit(Frequencies), await SecondsPerUnit(1));
            Console.WriteLine(
                $"Coordinator's CPU: {cost.Result * 1e3:F2} ms a unit, {cost.Heartbeat * 1e3:F2} ms a heartbeat.");
            Console.WriteLine("\n| Workers | Model | Link | Ideally 1 min | Ideally 10 min |");
            Console.WriteLine("|---|---|---|---|---|");
            foreach ((int workers, int megabytes, int gigabits) in Clusters)
            {
                var cluster = new SimulatedCluster(workers, ThreadsPerWorker, SecondsPerSample)
                {
                    Cost = cost,
                    SecondsPerDownload = megabytes * 8e-3 / gigabits,
                };
                IEnumerable<string> predicted =
                    from seconds in (int[])[60, 600] select $"{100 * Efficiency(cluster, seconds):F0}%";
                Console.WriteLine(
                    $"| {workers:N0} | {megabytes:N0} MB | {gigabits} Gbit/s | {string.Join(" | ", predicted)} |");
            }
        });
        return command;
    }

    /// <summary>This process coordinates units of one sample, so its CPU time is all theirs.</summary>
    private static async Task<double> SecondsPerUnit(int frequencies)
    {
        Study study = Cases.Example("one-disk").With(SolverKind.Reduced) with { Frequencies = frequencies };
        SamplingPlan plan = Plan(Limits.Samples, study.Currents);
        using var workers = new WorkerProcesses(2);
        var reception = new Reception(new NetworkSettings(workers.Address).Bind(), Credentials.Load(workers.Keys));
        var ledger = new WorkLedger(new Frontier(plan), new UnitSizing(0, 0));
        IActorRef coordinator = reception.System.ActorOf(CoordinatorActor.Props(run: 1, ledger, new()));
        reception.Open(plan.ToJob(run: 1), RunPlan.Of(study).Model, coordinator);

        async Task<(long Units, TimeSpan Cpu)> Past(long units)
        {
            await Task.Delay(Wire.Beat);
            Snapshot run = await coordinator.Ask<Snapshot>(new CoordinatorActor.Inspect());
            return run.Units < units ? await Past(units) : (run.Units, Environment.CpuUsage.TotalTime);
        }

        // The first units pay for the JIT.
        var start = await Past(2 * UnitsMeasured);
        var end = await Past(start.Units + UnitsMeasured);
        await reception.CloseAsync(RunEnd.Done);
        await reception.DisposeAsync();
        return (end.Cpu - start.Cpu).TotalSeconds / (end.Units - start.Units);
    }

    /// <summary>The ideal time over the simulated one.</summary>
    private static double Efficiency(SimulatedCluster cluster, double idealSeconds)
    {
        long samples = (long)(idealSeconds * cluster.Workers * ThreadsPerWorker / SecondsPerSample);

        // Units are sized as for the real results, but the simulated ones hold a single entry.
        var sizing = UnitSizing.Networked(Plan(samples, 2 * Frequencies));
        var ledger = new WorkLedger(new Frontier(Plan(samples, currents: 1)), sizing);
        var simulation = new LedgerSimulation(ledger, cluster, unit => new Moments(unit.Count, [1], [0]), seed: 1);
        double seconds = simulation.Run(mostSeconds: idealSeconds + cluster.Workers * cluster.SecondsPerDownload + 600);
        return ledger.Frontier.Samples / simulation.Capacity / seconds;
    }

    private static SamplingPlan Plan(long samples, int currents) =>
        new(new SamplingSettings(SamplingMethod.MonteCarlo, samples), currents, blocks: 1);
}
