using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Worker;

/// <summary>
/// Looks at the coordinator's port with a plain socket, which says more than Akka does, and costs less.
/// </summary>
internal static class CoordinatorProbe
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5), Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>Waits for the port to open, and returns this machine's address on the route to it.</summary>
    public static async Task<IPAddress> WaitAsync(WorkerSettings settings, CancellationToken cancellation)
    {
        for (string? told = null; ; await Task.Delay(Pause, cancellation))
        {
            try
            {
                using Socket socket = await ConnectAsync(settings, cancellation);
                return ((IPEndPoint)socket.LocalEndPoint!).Address;
            }
            catch (Exception fault) when (fault is SocketException or TimeoutException)
            {
                if (told != fault.Message)
                    Log.Information("Waiting for a coordinator at {Address} ({Cause}).", settings.Join, fault.Message);
                told = fault.Message;
            }
        }
    }

    /// <summary>Finds out why a coordinator accepted the connection but never answered.</summary>
    /// <returns>Advice, where the cause may be a passing one.</returns>
    /// <exception cref="RunFailedException">The coordinator will never admit this worker.</exception>
    public static async Task<string?> ExplainSilenceAsync(WorkerSettings settings, CancellationToken cancellation)
    {
        Credentials? credentials = settings.Network.Credentials;
        bool? trusted = null;
        try
        {
            await using var tls = new SslStream(new NetworkStream(await ConnectAsync(settings, cancellation), true));
            var options = new SslClientAuthenticationOptions
            {
                // The certificate is all that this connection is for, so the handshake always stops here.
                RemoteCertificateValidationCallback = (_, certificate, _, _) =>
                {
                    trusted = credentials?.Trusts(certificate as X509Certificate2) ?? false;
                    return false;
                },
            };
            await tls.AuthenticateAsClientAsync(options, cancellation).WaitAsync(Patience, cancellation);
        }
        catch (SocketException)
        {
            return null;
        }
        catch (Exception fault) when (fault is AuthenticationException or IOException or TimeoutException)
        {
            // Expected: only what the callback saw matters.
        }

        return (trusted, credentials) switch
        {
            (false, null) => throw new RunFailedException(
                $"refused by {settings.Join}, which admits only nodes with its credentials. Give --credentials DIR."),
            (false, _) => throw new RunFailedException(
                $"refused by {settings.Join}, whose credentials are from another \"eit keygen\". Copy them here."),
            (null, not null) => "It does not speak TLS: was it started without --credentials?",
            _ => "Is it an \"eit run\", and can this machine reach the address that it advertises?",
        };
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
