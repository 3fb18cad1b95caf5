using System.CommandLine;
using System.Diagnostics;
using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Reports;
using EitCluster.Coordinator.Results;
using EitCluster.Imaging;
using EitCluster.Shell;

namespace EitCluster.Coordinator.Commands;

/// <summary><c>eit detect</c>: from a matrix or a tank's measurements to images and a report.</summary>
internal static class DetectCommand
{
    public static Command Create()
    {
        var command = new Command("detect", "Find the inclusions in a matrix, or in measurements from a tank.");
        var flags = new DetectFlags();
        flags.AddTo(command);
        command.SetAction(parsed =>
        {
            Dedicated.Allowed = flags.Threads(parsed);
            return Run(flags.Read(parsed), Console.Out);
        });
        return command.WithExamples(
            "eit detect matrix.csv                        rows and columns: sin γ, cos γ, sin 2γ, cos 2γ, …",
            "eit detect data.mat:L --noise-level 1e-3     one variable of a MAT file, with 0.1% noise",
            "eit detect matrix.npy --study chest.toml     a matrix from that study's domain and currents",
            "eit detect tank.toml --grid 256 --out tank   electrodes, a reference and frames; see docs/tanks.md");
    }

    public static int Run(DetectRequest request, TextWriter output)
    {
        long start = Stopwatch.GetTimestamp();
        OutputFolder.RequireFree(request.Folder);
        List<string> warnings = [];
        void Warn(string warning)
        {
            warnings.Add(warning);
            StatusArea.WriteLine($"warning: {warning.Printable()}");
        }

        bool isTank = Path.GetExtension(request.Input).Equals(".toml", StringComparison.OrdinalIgnoreCase);
        DetectOutcome outcome = isTank ? TankDetection.Run(request, Warn) : MatrixDetection.Run(request, Warn);
        if (outcome.Detection.Spectrum.Values.Length is var currents && request.Cutoff > currents)
            Warn($"--cutoff is {request.Cutoff}, but there are only {currents} singular values.");
        if (request.Contrast > 1 && outcome.Detection.Sign == AnomalySign.Resistive)
            Warn($"--contrast is {request.Contrast}, but a resistive anomaly's is at most 1, so 1 was used.");
        outcome = outcome with { Warnings = warnings, Seconds = Stopwatch.GetElapsedTime(start).TotalSeconds };

        DetectionFiles.Write(request.Folder, outcome.Detection);
        TankFiles.Write(request.Folder, outcome);
        DetectReport.Write(request.Folder, outcome);
        DetectSummary.Write(request.Folder, outcome);
        DetectSummary.Print(output, outcome);
        return ExitCode.Done;
    }
}
