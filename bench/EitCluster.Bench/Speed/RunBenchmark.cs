using System.CommandLine;
using EitCluster.Studies;

namespace EitCluster.Bench.Speed;

/// <summary>Whole runs on all cores, with cross-check, detection and report, in units of one baseline sample.</summary>
internal static class RunBenchmark
{
    public static Command Runs()
    {
        var command =
            new Command("runs", "Time and memory of whole runs, against the baseline.") { Baseline.Option, Cases.Only };
        command.SetAction(parsed =>
        {
            var sixDigits = new SamplingSettings(Samples: SamplingSettings.DefaultBudget, Tolerance: 1e-6);
            (string Name, Func<Study> Study)[] cases =
            [
                ("one-disk", () => Cases.Example("one-disk")),
                ("disk-and-square", () => Cases.Example("disk-and-square") with { Sampling = sixDigits }),
                ("three-balls", () => Cases.Example("three-balls")),
                ("100-pixels", () => Cases.HundredPixels() with { Sampling = new SamplingSettings() }),
            ];
            Console.WriteLine(
                "| Run | Unknowns | Solver | Samples | Error | Seconds | Baseline samples | Peak MB | Stages, s |");
            Console.WriteLine("|---|---|---|---|---|---|---|---|---|");
            foreach ((string name, Func<Study> study) in cases.Where(c => parsed.Wants(c.Name)))
                Row(Baseline.From(parsed), name, study());
        });
        return command;
    }

    /// <summary>The exponents are against the unknowns, from the row above, so the first row has none.</summary>
    public static Command Scale()
    {
        var nodes = new Option<int[]>("--nodes")
        {
            Description = "The vertices of a quartic mesh. May be repeated.",
            DefaultValueFactory = _ => [600, 2_000, 6_000],
        };
        var command = new Command("scale", "Three-balls on ever finer meshes, each run once.") { nodes };
        command.SetAction(parsed =>
        {
            Console.WriteLine("| Unknowns | Rim | Solver | Seconds | Exponent | Peak MB | Exponent | Stages, s |");
            Console.WriteLine("|---|---|---|---|---|---|---|---|");
            WholeRun? previous = null;
            foreach (int count in parsed.GetRequiredValue(nodes))
            {
                var run = WholeRun.Of(Cases.Example("three-balls").Linear(count) with { MeshOrder = 4, Noise = null });
                double? Exponent(Func<WholeRun, double> of) =>
                    previous is null ? null : Math.Log(of(run) / of(previous), Unknowns(run) / Unknowns(previous));
                Console.WriteLine(
                    $"| {Unknowns(run):N0} | {(int)run.Summary["mesh"]!["outline_nodes"]!:N0} "
                    + $"| {run.Summary["solver"]!["kind"]} | {run.Seconds:F0} | {Exponent(r => r.Seconds):F2} "
                    + $"| {run.PeakBytes / 1e6:N0} | {Exponent(r => r.PeakBytes):F2} | {run.Stages} |");
                previous = run;
            }
        });
        return command;
    }

    private static double Unknowns(WholeRun run) => (double)run.Summary["mesh"]!["unknowns"]!;

    private static void Row(Baseline baseline, string name, Study study)
    {
        List<WholeRun> runs = [];
        double reference = Clock.Fastest(baseline.Timer(study), RunOnce)[0];
        WholeRun run = runs.MinBy(each => each.Seconds)!;
        (long samples, double error) =
            ((long)run.Summary["sampling"]!["samples"]!, (double)run.Summary["error_budget"]!["total"]!);
        Console.WriteLine(
            $"| {name} | {Unknowns(run):N0} | {run.Summary["solver"]!["kind"]} | {samples:N0} | {error:0.0e0} "
            + $"| {run.Seconds:F1} | {run.Seconds / reference:F0} "
            + $"| {runs.Max(each => each.PeakBytes) / 1e6:N0} | {run.Stages} |");

        double RunOnce()
        {
            runs.Add(WholeRun.Of(study));
            return runs[^1].Seconds;
        }
    }
}
