using System.Buffers;
using System.Net;
using System.Net.Sockets;
using EitCluster.Protocol;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// The coordinator's one port. Akka's frames are far too slow for gigabytes, and a second port would need a second
/// hole in every firewall. So connections that knock go to the <see cref="ModelServer"/>, and all others are relayed,
/// TLS and all, to Akka on loopback.
/// </summary>
internal sealed class FrontDoor : IDisposable
{
    private const int RelayBytes = 64 << 10;

    private readonly Socket listener;

    /// <summary>Listens at once, but lets callers wait until it is opened.</summary>
    public FrontDoor(IPEndPoint local)
    {
        listener = new Socket(local.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            if (local.Address.Equals(IPAddress.IPv6Any))
                listener.DualMode = true;
            listener.Bind(local);
            listener.Listen();
        }
        catch (SocketException fault)
        {
            listener.Dispose();
            throw new RunFailedException($"cannot listen on {local}: {fault.Message}", fault);
        }
    }

    public int Port => ((IPEndPoint)listener.LocalEndPoint!).Port;

    /// <summary>Somewhere on loopback for Akka to listen.</summary>
    public static IPEndPoint BackRoom()
    {
        using var trial = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        trial.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return (IPEndPoint)trial.LocalEndPoint!;
    }

    public async Task OpenAsync(IPEndPoint akka, ModelServer models)
    {
        while (true)
        {
            try
            {
                _ = AdmitAsync(await listener.AcceptAsync(), akka, models);
            }
            catch (SocketException)
            {
                // The caller hung up first, or the process has no descriptor to spare for now.
                await Task.Delay(Wire.Beat / 10);
            }
            catch (ObjectDisposedException)
            {
                return;
            }
        }
    }

    /// <summary>Takes no more connections. Those that are open end when one of their ends does.</summary>
    public void Dispose() => listener.Dispose();

    private static async Task AdmitAsync(Socket caller, IPEndPoint akka, ModelServer models)
    {
        try
        {
            caller.NoDelay = true;
            caller.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            byte[] opening = new byte[ModelChannel.Knock.Length];
            using (var patience = new CancellationTokenSource(ModelChannel.Patience))
                await new NetworkStream(caller).ReadExactlyAsync(opening, patience.Token);
            await (ModelChannel.Knock.SequenceEqual(opening) ? models.ServeAsync(caller) : RelayAsync(opening));
        }
        catch (Exception fault) when (ModelChannel.IsBreak(fault) || fault is OperationCanceledException)
        {
            // Whoever still wants something calls again.
        }
        finally
        {
            caller.Dispose();
        }

        async Task RelayAsync(byte[] opening)
        {
            using var inner = new Socket(akka.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
            await inner.ConnectAsync(akka);
            await inner.SendAsync(opening);
            Task[] directions = [PumpAsync(caller, inner), PumpAsync(inner, caller)];
            await Task.WhenAny(directions);
            await Task.WhenAll(directions).WaitAsync(ModelChannel.Patience).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    /// <summary>Holds a buffer only while there is something in it: most of a thousand connections are idle.</summary>
    private static async Task PumpAsync(Socket from, Socket to)
    {
        try
        {
            for (int count = 1; count > 0;)
            {
                await from.ReceiveAsync(Memory<byte>.Empty);
                using IMemoryOwner<byte> buffer = MemoryPool<byte>.Shared.Rent(RelayBytes);
                count = await from.ReceiveAsync(buffer.Memory);
                for (int sent = 0; sent < count;)
                    sent += await to.SendAsync(buffer.Memory[sent..count]);
            }
        }
        finally
        {
            to.Shutdown(SocketShutdown.Send);
        }
    }
}
