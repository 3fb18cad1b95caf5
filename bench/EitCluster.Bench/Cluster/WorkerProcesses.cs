using System.Diagnostics;
using EitCluster.Bench.Speed;
using EitCluster.Protocol;
using EitCluster.Tests.Cluster;

namespace EitCluster.Bench.Cluster;

/// <summary>One-thread <c>eit-worker</c> processes that wait, with TLS, for a coordinator on loopback.</summary>
internal sealed class WorkerProcesses : IDisposable
{
    private readonly Process[] processes;
    private readonly Task<long>[] peaks;

    public WorkerProcesses(int count)
    {
        Credentials.Generate(Keys);
        processes = [.. Enumerable.Range(0, count).Select(_ => Start(Address, Keys, []))];
        peaks = Array.ConvertAll(processes, process => Dedicated.Run(() => WholeRun.PeakUntilExit(process)));
    }

    public HostPort Address { get; } = Loopback.FreeAddress();

    public string Keys { get; } = Directory.CreateTempSubdirectory("eit-bench-").FullName;

    /// <summary>What makes an <c>eit run</c> leave all its samples to these workers.</summary>
    public string[] RunOptions =>
        ["--listen", $"{Address}", "--credentials", Keys, "--threads", "0", "--min-workers", $"{processes.Length}"];

    /// <param name="quiet">Whether to keep what it says for the caller to read.</param>
    public static Process Start(HostPort coordinator, string keys, string[] options, bool quiet = false)
    {
        string[] arguments =
        [
            Path.Combine(Path.GetDirectoryName(WholeRun.Eit)!, "eit-worker.dll"),
            "--join", $"{coordinator}", "--credentials", keys, "--threads", "1", "--exit-when-done", .. options,
        ];
        return Process.Start(new ProcessStartInfo("dotnet", arguments) { RedirectStandardError = quiet })!;
    }

    /// <summary>Waits for the workers to exit, and returns the most memory that any of them used.</summary>
    public long PeakBytes() => peaks.Max(peak => peak.Result);

    public void Dispose()
    {
        Array.ForEach(processes, process => process.Kill());
        Task.WaitAll(peaks);
        Array.ForEach(processes, process => process.Dispose());
        Directory.Delete(Keys, recursive: true);
    }
}
