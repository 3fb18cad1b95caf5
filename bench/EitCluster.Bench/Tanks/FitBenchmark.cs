using System.CommandLine;
using System.Diagnostics;
using EitCluster.Bench.Speed;
using EitCluster.Coordinator.Runs;
using EitCluster.Detection;
using EitCluster.Fitting;
using EitCluster.Forward;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Studies;

namespace EitCluster.Bench.Tanks;

/// <summary>The bounded fit on the examples' reference matrices, clean and with noise.</summary>
internal static class FitBenchmark
{
    private const int Seeds = 5;

    private static readonly string[] Examples =
        ["one-disk", "l-shape", "disk-and-square", "three-disks", "head", "three-balls"];

    public static Command Create()
    {
        var command = new Command("fit", "The labels' overlap with the examples' true shapes, and the fit's time.");
        command.SetAction(_ =>
        {
            Console.WriteLine("| Example | Clean | 0.1% noise | 1% noise | Seconds a fit |\n|---|---|---|---|---|");
            foreach (string name in Examples)
            {
                Matrix clean = ArrayFile.Read(Path.Combine("tests", "EitCluster.Tests", "Reference", name + ".csv"));
                Study study = Cases.Example(name);
                IBackground background = Discretisation.ClosedForm(study) ?? MeshedStudy.Of(study).Body.Background;
                Trial[] Trials(double level, int seeds) =>
                    [.. Enumerable.Range(1, seeds).Select(seed => Run(clean, study, background, level, (ulong)seed))];
                Trial[][] levels = [Trials(0, 1), Trials(1e-3, Seeds), Trials(1e-2, Seeds)];
                double seconds = levels[1].Average(trial => trial.Seconds);
                Console.WriteLine($"| `{name}` | {string.Join(" | ", levels.Select(Describe))} | {seconds:F2} |");
            }
        });
        return command;
    }

    private static string Describe(Trial[] trials) =>
        $"{trials.Average(trial => trial.Overlap):F2} ({string.Join(' ', trials.Select(trial => trial.Pieces))})";

    private static Trial Run(Matrix clean, Study study, IBackground background, double level, ulong seed)
    {
        Matrix noisy = NoiseModel.Add(clean, level, seed);
        double noise = level * NoiseModel.SpectralNorm(clean) / NoiseModel.NormPerDeviation(clean.Rows);
        long start = Stopwatch.GetTimestamp();
        FitResult fit = BoundedFit.Of(noisy, background, noise);
        double seconds = Clock.Since(start);
        var found = FittedShapes.On(new ImageGrid(background.Domain, study.Detection.Grid), fit);
        return new Trial(
            found.Mask.Overlap(study.Pixels.Select(pixel => pixel.Shape)), found.Inclusions.Count, seconds);
    }

    private sealed record Trial(double Overlap, int Pieces, double Seconds);
}
