using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;

namespace EitCluster.Protocol;

/// <summary>Where a node listens, and the address by which the other nodes know it. Port 0 is any free one.</summary>
internal sealed record Binding(IPEndPoint Local, HostPort Advertised);

/// <summary>What the user said about a node's place on the network.</summary>
internal sealed record NetworkSettings(
    HostPort? Listen = null, HostPort? Advertise = null, Credentials? Credentials = null, bool Insecure = false)
{
    /// <summary>Refuses to leave the machine in the clear, unless the user has said that this is meant.</summary>
    public void RequireProtection(string flag, HostPort given, IPAddress address)
    {
        if (Credentials is null && !Insecure && !IPAddress.IsLoopback(address))
        {
            throw new InputException(
                $"{flag} {given} goes beyond this machine, and anyone on the network could join. Run \"eit keygen "
                + "DIR\" and give --credentials DIR to every node, or give --insecure on a network that you trust.");
        }
    }

    /// <summary>
    /// Checks that the node may and can listen, so that the user hears of it before any work is done.
    /// </summary>
    /// <param name="outward">The address by which a worker reached its coordinator: the default for both hosts.</param>
    public Binding Bind(IPAddress? outward = null)
    {
        HostPort listen = Listen ?? HostPort.Of(outward ?? IPAddress.Loopback, 0);
        try
        {
            var local = new IPEndPoint(listen.Resolve(), listen.Port);
            RequireProtection("--listen", listen, local.Address);
            using (var trial = new Socket(local.AddressFamily, SocketType.Stream, ProtocolType.Tcp))
                trial.Bind(local);
            bool everywhere = local.Address.Equals(IPAddress.Any) || local.Address.Equals(IPAddress.IPv6Any);
            return new Binding(
                local, Advertise ?? (everywhere ? HostPort.Of(outward ?? MainAddress(), listen.Port) : listen));
        }
        catch (SocketException fault)
        {
            throw fault.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => new RunFailedException(
                    $"--listen {listen}: the port is in use. Stop what holds it, or choose another.", fault),
                SocketError.AddressNotAvailable => new InputException(
                    $"--listen {listen}: this machine has no such address. Behind NAT or in a container, listen on "
                    + "0.0.0.0 and give the outer address as --advertise.",
                    fault),
                _ => new InputException($"--listen {listen}: {fault.Message}.", fault),
            };
        }
    }

    /// <summary>The IPv4 address that other machines most likely reach: that of the interface with a gateway.</summary>
    private static IPAddress MainAddress() => NetworkInterface.GetAllNetworkInterfaces()
        .Where(card => card.OperationalStatus != OperationalStatus.Down)
        .Select(card => card.GetIPProperties())
        .OrderByDescending(card => card.GatewayAddresses.Count > 0)
        .SelectMany(card => card.UnicastAddresses, (_, unicast) => unicast.Address)
        .Where(address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address))
        .FirstOrDefault(IPAddress.Loopback);
}
