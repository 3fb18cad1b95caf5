using System.Diagnostics;
using System.Text.Json.Nodes;
using EitCluster.Storage;
using EitCluster.Studies;

namespace EitCluster.Bench.Speed;

/// <summary>One <c>eit run</c> as a process of its own, from its start to its exit.</summary>
internal sealed record WholeRun(double Seconds, long PeakBytes, JsonNode Summary, byte[] Difference)
{
    /// <summary>The command as users get it: the copy beside the benchmarks is not precompiled.</summary>
    public static readonly string Eit = Path.Combine(AppContext.BaseDirectory, "eit.dll").Replace(
        Path.Combine("bench", "EitCluster.Bench", "bin"), Path.Combine("src", "Coordinator", "bin"));

    public string Stages => string.Join(
        ", ", Summary["stages"]!.AsArray().Select(stage => $"{stage!["name"]} {(double)stage["seconds"]!:F2}"));

    public static WholeRun Of(Study study, params string[] options)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory("eit-bench-");
        try
        {
            string file = Path.Combine(scratch.FullName, "case.toml");
            string results = Path.Combine(scratch.FullName, "results");
            AtomicFile.WriteText(file, StudyWriter.Text(study));
            string[] arguments = [Eit, "run", file, "--out", results, .. options];
            long start = Stopwatch.GetTimestamp();
            using Process run =
                Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true })!;
            long peak = PeakUntilExit(run);
            double seconds = Clock.Since(start);
            return run.ExitCode == ExitCode.Done
                ? new WholeRun(
                    seconds,
                    peak,
                    JsonNode.Parse(File.ReadAllText(Path.Combine(results, "summary.json")))!,
                    File.ReadAllBytes(Path.Combine(results, "ntd_difference.npy")))
                : throw new InvalidOperationException($"Exit code {run.ExitCode}:\n{run.StandardOutput.ReadToEnd()}");
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }

    /// <summary>The system keeps the high-water mark, but only while the process lives.</summary>
    public static long PeakUntilExit(Process run)
    {
        long peak = 0;
        try
        {
            for (; !run.WaitForExit(50); run.Refresh())
                peak = Math.Max(peak, run.PeakWorkingSet64);
        }
        catch (InvalidOperationException) when (run.HasExited)
        {
        }

        return peak;
    }
}
