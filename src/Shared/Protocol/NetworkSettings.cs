using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Serilog;

namespace EitCluster.Protocol;

/// <summary>Where a node listens, and the address by which the other nodes know it. Port 0 is any free one.</summary>
internal sealed record Binding(IPEndPoint Local, HostPort Advertised)
{
    /// <summary>
    /// Akka looks host names up in one family only, and this is the one that the node is known to use.
    /// </summary>
    public bool IsIPv6 { get; init; } = Local.AddressFamily == AddressFamily.InterNetworkV6;
}

/// <summary>What the user said about a node's place on the network.</summary>
internal sealed record NetworkSettings(
    HostPort? Listen = null, HostPort? Advertise = null, Credentials? Credentials = null, bool Insecure = false)
{
    private const AddressFamily V4 = AddressFamily.InterNetwork, V6 = AddressFamily.InterNetworkV6;

    /// <summary>Debian and Ubuntu resolve a machine's own name to 127.0.1.1, which nobody else can reach.</summary>
    public void WarnOfHiddenLoopback(Binding binding)
    {
        IPAddress address = binding.Local.Address;
        if (Listen is { Host: not "localhost" } && !IPAddress.TryParse(Listen.Host, out _)
            && IPAddress.IsLoopback(address))
        {
            Log.Warning(
                "{Host} is {Address} on this machine, so no other can connect. For that, give --listen {Everywhere} "
                + "--advertise {Listen}.",
                Listen.Host,
                address,
                HostPort.Of(address.AddressFamily == V6 ? IPAddress.IPv6Any : IPAddress.Any, Listen.Port),
                Listen);
        }
    }

    /// <summary>Refuses to leave the machine in the clear, unless the user has said that this is meant.</summary>
    public void RequireProtection(string flag, HostPort given, IPAddress address)
    {
        if (Credentials is null && !Insecure && !IPAddress.IsLoopback(address))
        {
            throw new InputException(
                $"{flag} {given} goes beyond this machine, and anyone on the network could connect. Run \"eit keygen "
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
        IPEndPoint local = Claim("--listen", listen);
        bool everywhere = local.Address.Equals(IPAddress.Any) || local.Address.Equals(IPAddress.IPv6Any);
        HostPort advertised = Advertise
            ?? (everywhere ? HostPort.Of(outward ?? MainAddress(local.AddressFamily), listen.Port) : listen);
        var binding = new Binding(local, advertised);
        return outward is null ? binding : binding with { IsIPv6 = outward.AddressFamily == V6 };
    }

    /// <summary>The end point that an option names, once it is known that a server may and can listen there.</summary>
    public IPEndPoint Claim(string flag, HostPort listen)
    {
        try
        {
            var local = new IPEndPoint(listen.Resolve(), listen.Port);
            RequireProtection(flag, listen, local.Address);
            using (var trial = new Socket(local.AddressFamily, SocketType.Stream, ProtocolType.Tcp))
                trial.Bind(local);
            return local;
        }
        catch (SocketException fault)
        {
            throw fault.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => new RunFailedException(
                    $"{flag} {listen}: the port is in use. Stop what holds it, or choose another.", fault),
                SocketError.AddressNotAvailable => new InputException(
                    $"{flag} {listen}: this machine has no such address. Behind NAT or in a container, listen on "
                    + (flag == "--listen" ? "0.0.0.0 and give the outer address as --advertise." : "0.0.0.0."),
                    fault),
                _ => new InputException($"{flag} {listen}: {fault.Message}.", fault),
            };
        }
    }

    /// <summary>
    /// The address that other machines most likely reach: that of the interface with a gateway, and IPv4 if it can be.
    /// </summary>
    private static IPAddress MainAddress(AddressFamily listening) => NetworkInterface.GetAllNetworkInterfaces()
        .Where(card => card.OperationalStatus != OperationalStatus.Down)
        .Select(card => card.GetIPProperties())
        .OrderByDescending(card => card.GatewayAddresses.Count > 0)
        .SelectMany(card => card.UnicastAddresses, (_, unicast) => unicast.Address)
        .Where(address => !IPAddress.IsLoopback(address) && !address.IsIPv6LinkLocal)
        .Where(address => address.AddressFamily == V4 || listening == V6)
        .OrderBy(address => address.AddressFamily != V4)
        .FirstOrDefault(IPAddress.Loopback);
}
