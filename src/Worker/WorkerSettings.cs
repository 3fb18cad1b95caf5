using System.Security.Cryptography;
using EitCluster.Protocol;
using EitCluster.Worker.Models;

namespace EitCluster.Worker;

internal sealed record WorkerSettings(HostPort Join, NetworkSettings Network, int Threads, bool ExitWhenDone)
{
    public string Name { get; init; } = UniqueName(Environment.MachineName);

    /// <summary>How long to go without a coordinator; null for ever.</summary>
    public TimeSpan? GiveUpAfter { get; init; }

    /// <summary>Null keeps models in memory alone.</summary>
    public ModelCache? Cache { get; init; }

    /// <summary>
    /// Adds the process, and a random tag because containers can have both host and process in common.
    /// </summary>
    public static string UniqueName(string host) =>
        $"{host}-{Environment.ProcessId}-{RandomNumberGenerator.GetHexString(4, lowercase: true)}";
}
