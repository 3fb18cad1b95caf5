using System.CommandLine;
using Akka.Actor;
using EitCluster.Bench.Speed;
using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Runs;
using EitCluster.Forward.Solvers;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Studies;
using EitCluster.Tests.Cluster;

namespace EitCluster.Bench.Cluster;

/// <summary>Measures what a unit costs the coordinator, and from that predicts clusters that we do not have.</summary>
internal static class EfficiencyBenchmark
{
    private const int ThreadsPerWorker = 8;
    private const double SecondsPerSample = 0.005;

    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(8), Measuring = TimeSpan.FromSeconds(8);

    public static Command Create()
    {
        var command = new Command("efficiency", "The coordinator's cost per unit, and large clusters predicted.");
        command.SetAction(async _ =>
        {
            ForwardModel model = RunPlan.Of(Cases.Example("one-disk").With(SolverKind.Reduced)).Model;
            var plan = new SamplingPlan(new(SamplingMethod.MonteCarlo, Limits.Samples), model.Currents, blocks: 1);
            double cost = await SecondsPerUnit(model, plan);
            Console.WriteLine($"A unit costs the coordinator {cost * 1e3:F2} ms of CPU time.\n");
            Console.WriteLine("| Workers | Ideal 1 min | Ideal 10 min | Ideal 1 h |\n|---|---|---|---|");
            foreach (int workers in (int[])[10, 100, 1000])
            {
                IEnumerable<double> predicted =
                    from seconds in (int[])[60, 600, 3600] select Efficiency(plan, cost, workers, seconds);
                Console.WriteLine($"| {workers:N0} | {string.Join(" | ", predicted.Select(e => $"{100 * e:F0}%"))} |");
            }
        });
        return command;
    }

    /// <summary>This process coordinates units of one sample, so its CPU time is all theirs.</summary>
    private static async Task<double> SecondsPerUnit(ForwardModel model, SamplingPlan plan)
    {
        using var workers = new WorkerProcesses(2);
        var reception = new Reception(new NetworkSettings(workers.Address).Bind(), Credentials.Load(workers.Keys));
        var ledger = new WorkLedger(new Frontier(plan), new UnitSizing(0, 0));
        IActorRef coordinator = reception.System.ActorOf(CoordinatorActor.Props(run: 1, ledger, new()));
        reception.Open(plan.ToJob(run: 1), model, coordinator);

        async Task<(long Units, TimeSpan Cpu)> After(TimeSpan wait)
        {
            await Task.Delay(wait);
            Snapshot run = await coordinator.Ask<Snapshot>(new CoordinatorActor.Inspect());
            return (run.Units, Environment.CpuUsage.TotalTime);
        }

        var (start, end) = (await After(WarmUp), await After(Measuring));
        await reception.CloseAsync(RunEnd.Done);
        await reception.StopAsync();
        return (end.Cpu - start.Cpu).TotalSeconds / (end.Units - start.Units);
    }

    /// <summary>The ideal time over the simulated one. A heartbeat is charged as much as a whole result.</summary>
    private static double Efficiency(SamplingPlan measured, double cost, int workers, double idealSeconds)
    {
        long samples = (long)(idealSeconds * workers * ThreadsPerWorker / SecondsPerSample);
        var cluster = new SimulatedCluster(workers, ThreadsPerWorker, SecondsPerSample) { SecondsPerMessage = cost };

        // Units are sized as for the real results, but the simulated ones hold a single entry.
        var plan = new SamplingPlan(measured.Settings with { Samples = samples }, currents: 1, blocks: 1);
        var ledger = new WorkLedger(new Frontier(plan), UnitSizing.Networked(measured));
        var simulation = new LedgerSimulation(ledger, cluster, unit => new Moments(unit.Count, [1], [0]), seed: 1);
        double seconds = simulation.Run(mostSeconds: 100 * idealSeconds);
        return ledger.Frontier.Samples / simulation.Capacity / seconds;
    }
}
