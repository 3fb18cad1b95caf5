using System.Security.Cryptography;
using EitCluster.Protocol;

namespace EitCluster.Worker;

internal sealed record WorkerSettings(HostPort Join, NetworkSettings Network, int Threads, bool ExitWhenDone)
{
    /// <summary>Host and process, and a random tag because containers can have both in common.</summary>
    public string Name { get; init; } =
        $"{Environment.MachineName}-{Environment.ProcessId}-{RandomNumberGenerator.GetHexString(4, lowercase: true)}";
}
