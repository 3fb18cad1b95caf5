using System.Net;
using System.Net.Sockets;
using EitCluster.Protocol;

namespace EitCluster.Worker;

/// <summary>
/// Looks at the coordinator's port with a socket of its own, which costs less than an actor system and tells why a
/// connection fails.
/// </summary>
/// <param name="Outward">This machine's address on the route to the port, if that is worth joining.</param>
/// <param name="Obstacle">Else why it is not.</param>
internal sealed record CoordinatorProbe(IPAddress? Outward, string? Obstacle = null)
{
    /// <exception cref="RunFailedException">The coordinator will never admit this worker.</exception>
    public static Task<CoordinatorProbe> LookAsync(WorkerSettings settings, CancellationToken cancellation) =>
        Dedicated.Run(() => Look(settings, cancellation)).WaitAsync(cancellation);

    /// <summary>Blocks, and leaves a socket that blocks, which is the fastest kind for a thread of its own.</summary>
    public static Socket Connect(WorkerSettings settings, CancellationToken cancellation)
    {
        IPAddress address = settings.Join.Resolve();
        settings.Network.RequireProtection("--join", settings.Join, address);
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(ModelChannel.Patience / 2);
        try
        {
            using (patience.Token.Register(socket.Dispose))
                socket.Connect(address, settings.Join.Port);
            return socket;
        }
        catch (Exception fault) when (ModelChannel.IsBreak(fault))
        {
            socket.Dispose();
            SocketError error = fault is SocketException known && !patience.IsCancellationRequested
                ? known.SocketErrorCode
                : SocketError.TimedOut;
            throw new SocketException((int)error);
        }
    }

    private static CoordinatorProbe Look(WorkerSettings settings, CancellationToken cancellation)
    {
        IPAddress? outward = null;
        try
        {
            using Socket socket = Connect(settings, cancellation);
            outward = ((IPEndPoint)socket.LocalEndPoint!).Address;
            using Stream? channel = ModelChannel.Open(socket, settings.Join, settings.Network.Credentials);
            return channel is null
                ? new CoordinatorProbe(null, "it does not speak TLS: was it started without --credentials?")
                : new CoordinatorProbe(outward);
        }
        catch (Exception fault) when (ModelChannel.IsBreak(fault))
        {
            // A port that is open but does not answer the knock may be an earlier release's, and Akka will tell.
            return new CoordinatorProbe(outward, fault.Message.TrimEnd('.'));
        }
    }
}
