using System.Net;
using System.Net.NetworkInformation;
using EitCluster.Protocol;

namespace EitCluster.Tests.Cluster;

internal static class Loopback
{
    /// <summary>Only a test that has already failed waits this long.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private static int lastPort = Random.Shared.Next(20_000, 32_000);

    /// <summary>Below the ports that the system hands out, so that it stays free while a coordinator is down.</summary>
    public static HostPort FreeAddress()
    {
        int port = Interlocked.Increment(ref lastPort);
        return IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners().Any(taken => taken.Port == port)
            ? FreeAddress()
            : HostPort.Of(IPAddress.Loopback, port);
    }
}
