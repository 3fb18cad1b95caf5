using System.CommandLine;
using System.Diagnostics;
using EitCluster.Adaptivity;
using EitCluster.Forward;
using EitCluster.Meshing;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Bench.Speed;

/// <summary>Whole runs on all cores, with cross-check, detection and report, in units of one baseline sample.</summary>
internal static class RunBenchmark
{
    public static Command Runs()
    {
        var command = new Command("runs", "Time and memory of whole runs, against the baseline.") { Baseline.Option };
        command.SetAction(parsed =>
        {
            Study study = Cases.Example("disk-and-square");
            var sixDigits = new SamplingSettings(Samples: SamplingSettings.DefaultBudget, Tolerance: 1e-6);
            Table(
                Baseline.From(parsed),
                ("one-disk", Cases.Example("one-disk")),
                ("disk-and-square", study),
                ("disk-and-square to 1e-6", study with { Sampling = sixDigits }));
        });
        return command;
    }

    public static Command Scale()
    {
        var command = new Command("scale", "Ten times the nodes, and a hundred pixels.") { Baseline.Option };
        command.SetAction(parsed =>
        {
            Study study = Cases.Example("disk-and-square");
            Table(
                Baseline.From(parsed),
                ("disk-and-square, 330,000 nodes", study with { MeshNodes = 330_000 }),
                ("100 pixels", Cases.HundredPixels()));
            SetUpGrowth(study);
        });
        return command;
    }

    private static void Table(Baseline baseline, params (string Name, Study Study)[] cases)
    {
        Console.WriteLine(
            "| Run | Solver | Samples | SFEM degree | Seconds | Baseline samples | Peak MB | Stages, s |");
        Console.WriteLine("|---|---|---|---|---|---|---|---|");
        foreach ((string name, Study study) in cases)
        {
            Mesh mesh = StudyMeshes.Given(study);
            List<WholeRun> runs = [];
            double reference = Clock.Fastest(() => baseline.SecondsPerSample(mesh), RunOnce)[0];
            WholeRun run = runs.MinBy(each => each.Seconds)!;
            Console.WriteLine(
                $"| {name} | {run.Summary["solver"]!["kind"]} | {(long)run.Summary["sampling"]!["samples"]!:N0} "
                + $"| {run.Summary["sfem"]!["degree"]} | {run.Seconds:F1} | {run.Seconds / reference:F0} "
                + $"| {runs.Max(each => each.PeakBytes) / 1e6:N0} | {run.Stages} |");

            double RunOnce()
            {
                runs.Add(WholeRun.Of(study));
                return runs[^1].Seconds;
            }
        }
    }

    /// <summary>The exponent is that of the time from the row above, so the first row has none.</summary>
    private static void SetUpGrowth(Study study)
    {
        Console.WriteLine("\n| Nodes | Meshing, s | Assembly and condensation, s | Exponent |\n|---|---|---|---|");
        (int Nodes, double Seconds)? previous = null;
        SetUp(study);
        foreach (int nodes in (int[])[33_000, 100_000, 330_000, 1_000_000])
        {
            (double meshing, double sparse) = SetUp(study with { MeshNodes = nodes });
            double? exponent = previous is var (n, seconds) ? Math.Log(sparse / seconds, (double)nodes / n) : null;
            Console.WriteLine($"| {nodes:N0} | {meshing:F2} | {sparse:F2} | {exponent:F2} |");
            previous = (nodes, sparse);
        }
    }

    private static (double Meshing, double Sparse) SetUp(Study study)
    {
        long start = Stopwatch.GetTimestamp();
        Mesh mesh = StudyMeshes.Given(study);
        double meshing = Clock.Since(start);
        var body = Discretisation.Of(study, mesh, order: 1);
        Condensation.Of(body, new PixelLaws(study, mesh).On(body.Basis));
        return (meshing, Clock.Since(start) - meshing);
    }
}
