using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace EitCluster.Protocol;

/// <summary>An address as users give it. An IPv6 host keeps its brackets.</summary>
internal sealed record HostPort(string Host, int Port)
{
    /// <param name="flag">The option that gave the text, for the message.</param>
    public static HostPort Parse(string flag, string text)
    {
        int colon = text.LastIndexOf(':');
        string host = text[..Math.Max(colon, 0)].Trim().ToLowerInvariant();
        bool isHost = Uri.CheckHostName(host) switch
        {
            UriHostNameType.Dns or UriHostNameType.IPv4 => host.All(char.IsAscii),
            UriHostNameType.IPv6 => host.StartsWith('[') && !host.Contains('%'),
            _ => false,
        };
        return isHost && ushort.TryParse(text[(colon + 1)..].Trim(), NumberStyles.None, null, out ushort port)
            ? new HostPort(host, port)
            : throw new InputException(
                $"{flag}: \"{text}\" is not HOST:PORT. Write it like node1:7400, 10.0.0.5:7400 or [::1]:7400.");
    }

    public static HostPort Of(Akka.Actor.Address node) => new(node.Host!, node.Port!.Value);

    public static HostPort Of(IPAddress address, int port) =>
        new(address.AddressFamily == AddressFamily.InterNetworkV6 ? $"[{address}]" : address.ToString(), port);

    /// <summary>The host's address; IPv4 where it has both kinds.</summary>
    /// <exception cref="SocketException">The name is unknown.</exception>
    public IPAddress Resolve() => IPAddress.TryParse(Host, out IPAddress? literal)
        ? literal
        : Dns.GetHostAddresses(Host).MinBy(address => address.AddressFamily != AddressFamily.InterNetwork)
            ?? throw new SocketException((int)SocketError.HostNotFound);

    public override string ToString() => $"{Host}:{Port}";
}
