using System.CommandLine;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using EitCluster.Bench.Speed;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;

namespace EitCluster.Bench.Cluster;

/// <summary>The time to a study's tolerance with levels, against that with one.</summary>
internal static class LevelsBenchmark
{
    public static Command Create()
    {
        var path = new Argument<string>("study") { DefaultValueFactory = _ => "examples/ball-field.toml" };
        var seed = new Option<ulong>("--seed") { DefaultValueFactory = _ => 1 };
        var command = new Command("levels", "A field to its tolerance, with levels and without.") { path, seed };
        command.SetAction(parsed =>
        {
            Study study = StudyReader.Read(parsed.GetRequiredValue(path));
            WholeRun With(int? levels) =>
                WholeRun.Of(
                    study with { Sampling = study.Sampling with { Levels = levels, Seed = parsed.GetValue(seed) } });
            WholeRun[] runs = [With(levels: null), With(levels: 1)];

            Console.WriteLine("| Points on each level | 95% interval | Choosing and sampling, s | Whole run, s |");
            Console.WriteLine("|---|---|---|---|");
            foreach (WholeRun run in runs)
            {
                IEnumerable<string> points =
                    Sampling(run)["levels"]!.AsArray()
                        .Select(level => $"{level!["name"]}: {(long)level["points"]!:N0}");
                Console.WriteLine(
                    $"| {string.Join("; ", points)} | {Interval(run):0.0e0} | {Seconds(run):F1} | {run.Seconds:F1} |");
            }

            Console.WriteLine(
                $"\nSampling is {Seconds(runs[1]) / Seconds(runs[0]):F1} times sooner, and the run "
                + $"{runs[1].Seconds / runs[0].Seconds:F1}. The results differ by {Distance(runs[0], runs[1]):0.0e0}, "
                + $"where their intervals allow {double.Hypot(Interval(runs[0]), Interval(runs[1])):0.0e0}.");
            Console.WriteLine($"With levels: {runs[0].Stages}");
        });
        return command;
    }

    private static JsonNode Sampling(WholeRun run) => run.Summary["sampling"]!;

    private static double Interval(WholeRun run) => (double)Sampling(run)["relative_interval"]!;

    private static double Seconds(WholeRun run) => run.Summary["stages"]!.AsArray()
        .Where(stage => (string?)stage!["name"] is "levels" or "sampling")
        .Sum(stage => (double)stage!["seconds"]!);

    private static double Distance(WholeRun a, WholeRun b)
    {
        int bytes = (int)Math.Pow((int)a.Summary["currents"]!, 2) * sizeof(double);
        ReadOnlySpan<double> Entries(WholeRun run) => MemoryMarshal.Cast<byte, double>(run.Difference.AsSpan(^bytes));
        return TensorPrimitives.Distance(Entries(a), Entries(b)) / TensorPrimitives.Norm(Entries(b));
    }
}
