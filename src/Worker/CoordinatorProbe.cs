using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Worker;

/// <summary>
/// Looks at the coordinator's port with a socket of its own, which costs less than an actor system and tells why a
/// connection fails.
/// </summary>
internal static class CoordinatorProbe
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <summary>Waits for the port to open, and returns this machine's address on the route to it.</summary>
    /// <exception cref="RunFailedException">The coordinator will never admit this worker.</exception>
    public static async Task<IPAddress> WaitAsync(WorkerSettings settings, CancellationToken cancellation)
    {
        for (string? told = null; ;)
        {
            (string obstacle, double pause) = ("it does not speak TLS: was it started without --credentials?", 2);
            try
            {
                using Socket socket = await ConnectAsync(settings, cancellation);
                if (settings.Network.Credentials is null || await SpeaksOurTlsAsync(settings, socket, cancellation))
                    return ((IPEndPoint)socket.LocalEndPoint!).Address;
            }
            catch (Exception fault) when (fault is SocketException or TimeoutException)
            {
                (obstacle, pause) = (fault.Message.TrimEnd('.'), 0.25);
            }

            if (told != obstacle)
                Log.Information("Waiting for a coordinator at {Address} ({Cause}).", settings.Join, told = obstacle);
            await Task.Delay(TimeSpan.FromSeconds(pause), cancellation);
        }
    }

    /// <summary>Looks again at a port that took a connection but never answered.</summary>
    /// <exception cref="RunFailedException">The coordinator will never admit this worker.</exception>
    public static async Task<bool> IsStillOpenAsync(WorkerSettings settings, CancellationToken cancellation)
    {
        try
        {
            using Socket socket = await ConnectAsync(settings, cancellation);
            await SpeaksOurTlsAsync(settings, socket, cancellation);
            return true;
        }
        catch (Exception fault) when (fault is SocketException or TimeoutException)
        {
            return false;
        }
    }

    /// <summary>False if the peer does not speak TLS at all.</summary>
    /// <exception cref="RunFailedException">It does, but not with this worker's credentials.</exception>
    private static async Task<bool> SpeaksOurTlsAsync(
        WorkerSettings settings, Socket socket, CancellationToken cancellation)
    {
        Credentials? credentials = settings.Network.Credentials;
        bool stranger = false;
        var options = new SslClientAuthenticationOptions
        {
            ClientCertificates = credentials is null ? null : [credentials.Node],
            RemoteCertificateValidationCallback = (_, certificate, _, _) =>
                !(stranger = credentials?.Trusts(certificate as X509Certificate2) != true),
        };
        try
        {
            await using var tls = new SslStream(new NetworkStream(socket));
            await tls.AuthenticateAsClientAsync(options, cancellation).WaitAsync(Patience, cancellation);
            return true;
        }
        catch (Exception fault) when (fault is AuthenticationException or IOException)
        {
            string reason = credentials is null
                ? "which admits only nodes with its credentials. Give --credentials DIR."
                : "whose credentials are from another \"eit keygen\". Copy its folder to this machine.";
            return stranger ? throw new RunFailedException($"refused by {settings.Join}, {reason}", fault) : false;
        }
    }

    private static async Task<Socket> ConnectAsync(WorkerSettings settings, CancellationToken cancellation)
    {
        IPAddress address = settings.Join.Resolve();
        settings.Network.RequireProtection("--join", settings.Join, address);
        var socket = new Socket(address.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            await socket.ConnectAsync(address, settings.Join.Port).WaitAsync(Patience, cancellation);
            return socket;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
