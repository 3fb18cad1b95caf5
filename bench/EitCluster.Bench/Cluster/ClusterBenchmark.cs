using System.CommandLine;
using System.Text.Json.Nodes;
using EitCluster.Bench.Speed;
using EitCluster.Studies;

namespace EitCluster.Bench.Cluster;

/// <summary>Worker processes on loopback, against the same run in one process.</summary>
internal static class ClusterBenchmark
{
    private const double SecondsPerRun = 20;

    public static Command Create()
    {
        var command = new Command("cluster", "Throughput of 2 and 16 worker processes, and the coordinator's memory.");
        command.SetAction(_ =>
        {
            Study example = Cases.Example("disk-and-square").With(SolverKind.Reduced) with { SfemDegree = 0 };
            Study Sized(double samples) => example with { Sampling = new(SamplingMethod.MonteCarlo, (long)samples) };

            double samples = SecondsPerRun * Rate(WholeRun.Of(Sized(50_000), "--threads", "2"));
            WholeRun local = Local(Sized(samples));
            Clustered(Sized(samples), workers: 2, local);
            Clustered(Sized(samples), workers: 16, local);
            Clustered(Sized(samples / 10), workers: 2, local);
        });
        return command;
    }

    public static Command LargeField()
    {
        var command = new Command("large-field", "A random field on 330,000 nodes, locally and on two workers.");
        command.SetAction(_ =>
        {
            Study study = Cases.Field() with { MeshNodes = 330_000, Sampling = new SamplingSettings(Samples: 256) };
            Clustered(study, workers: 2, Local(study));
        });
        return command;
    }

    private static WholeRun Local(Study study)
    {
        var local = WholeRun.Of(study, "--threads", "2");
        Console.WriteLine(
            "| Run | Samples | Samples/s | Of the local run | Same bits | Marked unreachable | Workers lost "
            + "| Coordinator's peak MB | A worker's peak MB |\n|---|---|---|---|---|---|---|---|---|");
        Console.WriteLine(
            $"| local, 2 threads | {Samples(local):N0} | {Rate(local):#,0.#} | | | | | {local.PeakBytes / 1e6:N0} | |");
        return local;
    }

    private static void Clustered(Study study, int workers, WholeRun local)
    {
        using var processes = new WorkerProcesses(workers);
        var run = WholeRun.Of(study, processes.RunOptions);
        JsonNode sampling = run.Summary["sampling"]!;
        string same = run.Difference.SequenceEqual(local.Difference) ? "yes" : "NO";
        int lost = sampling["workers"]!.AsArray().Sum(worker => (int)worker!["times_lost"]!);
        Console.WriteLine(
            $"| {workers} workers | {Samples(run):N0} | {Rate(run):#,0.#} | {100 * Rate(run) / Rate(local):F0}% "
            + $"| {(Samples(run) == Samples(local) ? same : "")} | {sampling["unreachable"]} | {lost} "
            + $"| {run.PeakBytes / 1e6:N0} | {processes.PeakBytes() / 1e6:N0} |");
    }

    private static long Samples(WholeRun run) => (long)run.Summary["sampling"]!["samples"]!;

    private static double Rate(WholeRun run) => Samples(run) / (double)run.Summary["sampling"]!["seconds"]!;
}
