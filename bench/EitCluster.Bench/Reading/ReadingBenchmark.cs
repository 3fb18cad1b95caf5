using System.CommandLine;
using System.Diagnostics;
using EitCluster.Bench.Speed;

namespace EitCluster.Bench.Reading;

/// <summary>The time and memory that <c>eit check</c> takes to read long text files, as a process of its own.</summary>
internal static class ReadingBenchmark
{
    private const int Lines = 16_000_000, Side = 3_000;

    public static Command Create()
    {
        var command = new Command("reading", "Sixteen million lines of one number, against a tenth as many.");
        command.SetAction(_ =>
        {
            Console.WriteLine("| File | Seconds | Peak, MB |\n|---|---|---|");
            double tenth = Print($"{Lines / 10:N0} lines", "1.5", Lines / 10).Seconds;
            (double seconds, long peak) = Print($"{Lines:N0} lines", "1.5", Lines);
            Print($"{Side:N0} × {Side:N0}",
                string.Join(", ", Enumerable.Range(0, Side).Select(k => $"{Math.Sin(k):F6}")), Side);
            Print($"one line of {Lines:N0}", string.Join(',', Enumerable.Repeat("1.5", Lines)), 1);
            Console.WriteLine($"Ten times the lines take {seconds / tenth:F1} times as long (at most 12), in "
                + $"{peak / 1e6:F0} MB (under 400).");
            return seconds <= 12 * tenth && peak < 400e6 ? 0 : 1;
        });
        return command;
    }

    private static (double Seconds, long PeakBytes) Print(string name, string line, int count)
    {
        string file = Path.GetTempFileName();
        try
        {
            File.WriteAllLines(file, Enumerable.Repeat(line, count));
            long start = Stopwatch.GetTimestamp();
            using Process run = Process.Start(
                new ProcessStartInfo("dotnet", [WholeRun.Eit, "check", file]) { RedirectStandardOutput = true })!;
            (long peak, double seconds) = (WholeRun.PeakUntilExit(run), Clock.Since(start));
            Console.WriteLine($"| {name} | {seconds:F2} | {peak / 1e6:F0} |");
            return run.ExitCode == ExitCode.Done
                ? (seconds, peak)
                : throw new InvalidOperationException($"Exit code {run.ExitCode}.");
        }
        finally
        {
            File.Delete(file);
        }
    }
}
