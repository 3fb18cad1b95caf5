using System.Diagnostics;
using EitCluster.Coordinator.Reports;
using EitCluster.Shell;
using Serilog;
using Serilog.Events;

namespace EitCluster.Coordinator.Cluster;

/// <summary>A bar and a line for each worker on a terminal; elsewhere plain lines, ever more seldom.</summary>
internal sealed class ProgressDisplay : IDisposable
{
    private const int BarWidth = 16, MostWorkersOnScreen = 16;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private double nextLogSeconds = 2;
    private string? waitingFor;

    public static IEnumerable<string> Lines(Snapshot run, int mostWorkers = int.MaxValue)
    {
        WorkerTally[] present = [.. run.Workers.Where(worker => worker.IsPresent)];
        string about = run.Tolerance is null ? "" : "about ";
        yield return $"{run.Samples:N0} of {(run.Tolerance is null ? "" : "at most ")}{run.Budget:N0} samples"
            + (run.Error is { } error ? $", error {error.RelativeInterval:0.0e+0}" : "")
            + (run.SecondsLeft is { } left ? $", {about}{Wording.Duration(left)} left" : "");
        int width = present.Take(mostWorkers).Select(worker => worker.Name.Length).DefaultIfEmpty().Max();
        foreach (WorkerTally worker in present.Take(mostWorkers))
        {
            yield return $"  {worker.Name.PadRight(width)}  {Wording.Counted(worker.Threads, "thread")}, "
                + $"{worker.Samples:N0} samples, {Rate(worker.SamplesPerSecond)}";
        }

        if (present.Length > mostWorkers)
            yield return $"  and {present.Length - mostWorkers} more; {Rate(run.SamplesPerSecond)} in all";
    }

    public void Show(Snapshot run, int preparing)
    {
        string? waiting =
            preparing > 0 && (run.WorkersAwaited > 0 || !run.Workers.Any(worker => worker.IsPresent))
                ? "Waiting for workers to fetch the model."
            : run.WorkersAwaited > 0 ? $"Waiting for {Wording.Counted(run.WorkersAwaited, "more worker")} to join."
            : run.Workers.Any(worker => worker.IsPresent) ? null
            : "There are no workers. Waiting for one to join.";

        // The run's own threads take a moment to report, and are not worth announcing as missing.
        if (waiting != waitingFor && clock.Elapsed.TotalSeconds > 1)
        {
            if ((waitingFor = waiting) is not null)
                Log.Information("{Waiting}", waiting);
        }

        if (StatusArea.IsLive)
        {
            int filled = (int)((double)run.Samples / run.Budget * BarWidth);
            string bar = $"{new string('█', filled)}{new string('░', BarWidth - filled)} ";
            StatusArea.Show(Lines(run, MostWorkersOnScreen).Select((line, i) => i == 0 ? bar + line : line));
        }

        if (waiting is not null)
            nextLogSeconds = clock.Elapsed.TotalSeconds + 2;
        if (clock.Elapsed.TotalSeconds >= nextLogSeconds)
        {
            nextLogSeconds = clock.Elapsed.TotalSeconds + Math.Clamp(clock.Elapsed.TotalSeconds / 10, 2, 600);
            foreach (string line in Lines(run))
                Log.Write(StatusArea.IsLive ? LogEventLevel.Debug : LogEventLevel.Information, "{Progress}", line);
        }
    }

    public void Dispose() => StatusArea.Show([]);

    public static string Rate(double perSecond) => perSecond < 100 ? $"{perSecond:0.##}/s" : $"{perSecond:N0}/s";
}
