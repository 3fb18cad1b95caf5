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
            Study example = Cases.Example("disk-and-square").Linear().With(SolverKind.Reduced) with { SfemDegree = 0 };
            Study Sized(double samples) => example with { Sampling = new(SamplingMethod.MonteCarlo, (long)samples) };

            double samples = SecondsPerRun * Rate(WholeRun.Of(Sized(50_000), "--threads", "2"));
            (Study study, Study tenth) = (Sized(samples), Sized(samples / 10));
            Outcome[][] rounds = Clock.InTurn(() => Local(study), () => Clustered(study, 2), () => Clustered(tenth, 2));
            Print([.. rounds, [Clustered(study, workers: 16)]]);
        });
        return command;
    }

    public static Command LargeField()
    {
        var command = new Command("large-field", "A random field on 330,000 nodes, locally and on two workers.");
        command.SetAction(_ =>
        {
            Study study = Cases.Field() with { MeshNodes = 330_000, Sampling = new SamplingSettings(Samples: 256) };
            Print([Local(study)], [Clustered(study, workers: 2)]);
        });
        return command;
    }

    public static Command SolidField()
    {
        var command = new Command("solid-field", "The field of ball-field on one level, locally and on two workers.");
        command.SetAction(_ =>
        {
            Study study = Cases.Example("ball-field") with
            {
                Sampling = new SamplingSettings(Samples: 16_384),
                SfemDegree = 0,
                Detection = new DetectionSettings(Grid: 8),
            };
            Outcome[][] rounds = Clock.InTurn(() => Local(study), () => Clustered(study, workers: 2));
            Print(rounds);
            JsonNode sampling = rounds[1].Select(outcome => outcome.Run).MaxBy(Rate)!.Summary["sampling"]!;
            double busy = sampling["workers"]!.AsArray().Average(worker => (double)worker!["seconds"]!);
            Console.WriteLine(
                $"\nThe workers computed for {100 * busy / (double)sampling["seconds"]!:F0}% of the time.");
        });
        return command;
    }

    private static Outcome Local(Study study) => new("local, 2 threads", WholeRun.Of(study, "--threads", "2"));

    private static Outcome Clustered(Study study, int workers)
    {
        using var processes = new WorkerProcesses(workers);
        return new Outcome($"{workers} workers", WholeRun.Of(study, processes.RunOptions), processes.PeakBytes());
    }

    /// <summary>A row for each set of repeats: its best rate, and its worst of everything else.</summary>
    private static void Print(params Outcome[][] rows)
    {
        Console.WriteLine(
            "| Run | Samples | Samples/s | Of the local run | Same bits | Marked unreachable | Workers lost "
            + "| Coordinator's peak MB | A worker's peak MB |\n|---|---|---|---|---|---|---|---|---|");
        WholeRun local = rows[0].Select(outcome => outcome.Run).MaxBy(Rate)!;
        foreach (Outcome[] row in rows)
        {
            WholeRun[] runs = Array.ConvertAll(row, outcome => outcome.Run);
            string same = runs.All(run => run.Difference.SequenceEqual(local.Difference)) ? "yes" : "NO";
            Console.WriteLine(
                $"| {row[0].Name} | {Samples(runs[0]):N0} | {runs.Max(Rate):N0} "
                + $"| {100 * runs.Max(Rate) / Rate(local):F0}% | {(Samples(runs[0]) == Samples(local) ? same : "")} "
                + $"| {runs.Max(Unreachable)} | {runs.Max(Lost)} | {runs.Max(run => run.PeakBytes) / 1e6:N0} "
                + $"| {row.Max(outcome => outcome.WorkerBytes) / 1e6:N0} |");
        }
    }

    private static int Unreachable(WholeRun run) => (int)run.Summary["sampling"]!["unreachable"]!;

    private static int Lost(WholeRun run) =>
        run.Summary["sampling"]!["workers"]!.AsArray().Sum(worker => (int)worker!["times_lost"]!);

    private static long Samples(WholeRun run) => (long)run.Summary["sampling"]!["samples"]!;

    private static double Rate(WholeRun run) => Samples(run) / (double)run.Summary["sampling"]!["seconds"]!;

    private sealed record Outcome(string Name, WholeRun Run, long? WorkerBytes = null);
}
