using System.CommandLine;
using System.Diagnostics;
using EitCluster.Bench.Speed;
using EitCluster.Detection;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Instruments;
using EitCluster.Tests.Instruments;

namespace EitCluster.Bench.Tanks;

/// <summary>Public measurements, and scores by the rules of the Kuopio Tomography Challenge 2023.</summary>
internal static class TankBenchmark
{
    public static Command Measured()
    {
        var data = new Argument<string>("DATA") { Description = "The folder that holds ktc2023/." };
        var command = new Command("tanks", "Scores and times on the four KTC2023 training targets.") { data };
        command.SetAction(parsed =>
        {
            var tanks = new PublicTanks(parsed.GetRequiredValue(data));
            Print(4, (level, k) => (tanks.Ktc(k + 1, level), tanks.KtcTruth(k + 1)));
        });
        return command;
    }

    public static Command Others()
    {
        var data = new Argument<string>("DATA") { Description = "The folder that holds each instrument's data." };
        var command = new Command("instruments", "What is found in the public data of other instruments.") { data };
        command.SetAction(parsed =>
        {
            foreach (string name in PublicCases.Files.Keys)
            {
                long start = Stopwatch.GetTimestamp();
                var tank = TankData.Prepare(PublicCases.Read(name, parsed.GetRequiredValue(data)));
                Console.WriteLine($"{name}: σ₀ {tank.Conductivity:G3}, in {Clock.Since(start):F1} s. {tank.Verdict}");
                foreach ((Shape outline, double ratio) in tank.Fit().Found)
                {
                    (double x, double y, double z) = outline.Centroid;
                    Console.WriteLine($"    ({x:F4}, {y:F4}, {z:F4}), size {outline.Measure:G3}, σ/σ₀ {ratio:G3}");
                }
            }
        });
        return command;
    }

    public static Command Simulated()
    {
        var count = new Option<int>("--count") { Description = "At each level.", DefaultValueFactory = _ => 10 };
        var seed = new Option<int>("--seed") { Description = "The first phantom's.", DefaultValueFactory = _ => 1000 };
        var command = new Command("phantoms", "Scores on random phantoms in a simulated, flawed tank.") { count, seed };
        command.SetAction(parsed => Print(parsed.GetValue(count), (level, k) =>
        {
            int own = parsed.GetValue(seed) + k * Challenge.Levels + level - 1;
            Target[] targets = Targets.Draw(new Random(own));
            Measurements whole = SimulatedTank.Alternate().Measure(targets, own);
            return (Challenge.AtLevel(level, whole), targets.Labels(new ImageGrid(Disk.Unit, Challenge.Grid)));
        }));
        return command;
    }

    private static void Print(int count, Func<int, int, (Measurements Measurements, byte[] Truth)> problem)
    {
        Console.WriteLine("| Level | Mean score | Each | Slowest, s |\n|---|---|---|---|");
        double total = 0;
        for (int level = 1; level <= Challenge.Levels; level++)
        {
            (double Score, double Seconds)[] runs = [.. Enumerable.Range(0, count).Select(k => Run(problem(level, k)))];
            (double mean, double slowest) = (runs.Average(run => run.Score), runs.Max(run => run.Seconds));
            string each = string.Join(' ', runs.Select(run => $"{run.Score:F2}"));
            Console.WriteLine($"| {level} | {mean:F3} | {each} | {slowest:F1} |");
            total += mean;
        }

        Console.WriteLine($"| all | {total / Challenge.Levels:F3} | | |");
    }

    /// <summary>Times all that <c>eit detect</c> computes: calibration, the fit and the paper's methods.</summary>
    private static (double Score, double Seconds) Run((Measurements Measurements, byte[] Truth) problem)
    {
        long start = Stopwatch.GetTimestamp();
        var tank = TankData.Prepare(problem.Measurements);
        var options =
            new DetectionOptions(Challenge.Grid, 0.01 * tank.Background.Domain.Bounds.Extent, NoiseLevel: 0.01);
        DetectionResult found = Detector.Detect(tank.Difference, tank.Background, options, tank.Fit());
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
        return (Challenge.Score(found.Fit.Labels.Values, problem.Truth), seconds);
    }
}
