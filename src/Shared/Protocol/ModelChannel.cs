using System.Buffers.Binary;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace EitCluster.Protocol;

internal enum ModelAnswer : byte
{
    Go,
    Wait,
    Unknown,
}

/// <summary>
/// A connection to the coordinator's port that is not Akka's. Models travel on these, at the speed of the network and
/// with no heartbeat queued behind them.
/// <code>
/// worker                     coordinator
/// "EITM"                  →
///                         ←  "EITM", and 1 if TLS starts here or else 0
/// the model's hash        →
///                         ←  Wait, every few seconds; then Go or Unknown
/// a range: start and end  →
///                         ←  those bytes of the image; and so on
/// </code>
/// </summary>
internal static class ModelChannel
{
    public const int HashBytes = 16;

    /// <summary>A connection on which nothing moves for this long is dead.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(20);

    /// <summary>No connection of Akka's starts like this, with TLS or without.</summary>
    public static ReadOnlySpan<byte> Knock => "EITM"u8;

    /// <summary>The worker's side of the opening. It blocks.</summary>
    /// <returns>Null if the worker has credentials, and the coordinator runs without.</returns>
    /// <exception cref="RunFailedException">The coordinator will never admit this worker.</exception>
    /// <exception cref="IOException">The connection broke, or the peer is no coordinator of this protocol.</exception>
    public static Stream? Open(Socket socket, HostPort coordinator, Credentials? credentials)
    {
        NetworkStream plain = Patient(socket);
        Span<byte> answer = stackalloc byte[Knock.Length + 1];
        plain.Write(Knock);
        plain.ReadExactly(answer);
        if (!answer.StartsWith(Knock))
            throw new IOException("it is not a coordinator");
        if (answer[^1] == 0)
            return credentials is null ? plain : null;
        if (credentials is null)
            throw Refused("which admits only nodes with its credentials. Give --credentials DIR.");

        bool stranger = false;
        var tls = new SslStream(plain);
        try
        {
            tls.AuthenticateAsClient(new SslClientAuthenticationOptions
            {
                ClientCertificates = [credentials.Node],
                RemoteCertificateValidationCallback = (_, certificate, _, _) =>
                    !(stranger = !credentials.Trusts(certificate as X509Certificate2)),
            });
            return tls;
        }
        catch (AuthenticationException fault)
        {
            throw stranger
                ? Refused("whose credentials are from another \"eit keygen\". Copy its folder to this machine.")
                : new IOException(fault.Message, fault);
        }

        RunFailedException Refused(string reason) => new($"refused by {coordinator}, {reason}");
    }

    /// <summary>The coordinator's side of the opening, after the knock.</summary>
    public static async Task<Stream> AcceptAsync(
        Socket socket, Credentials? credentials, CancellationToken cancellation)
    {
        NetworkStream plain = Patient(socket);
        await plain.WriteAsync((byte[])[.. Knock, credentials is null ? (byte)0 : (byte)1], cancellation);
        if (credentials is null)
            return plain;
        var tls = new SslStream(plain);
        var options = new SslServerAuthenticationOptions
        {
            ServerCertificate = credentials.Node,
            ClientCertificateRequired = true,
            RemoteCertificateValidationCallback = (_, certificate, _, _) => credentials.Admits(certificate),
        };
        await tls.AuthenticateAsServerAsync(options, cancellation);
        return tls;
    }

    public static void WriteRange(Stream channel, long start, long end)
    {
        Span<byte> range = stackalloc byte[2 * sizeof(long)];
        BinaryPrimitives.WriteInt64LittleEndian(range, start);
        BinaryPrimitives.WriteInt64LittleEndian(range[sizeof(long)..], end);
        channel.Write(range);
    }

    /// <exception cref="IOException">The worker has gone, as it does when it has all that it wants.</exception>
    public static (long Start, long End) ReadRange(Stream channel)
    {
        Span<byte> range = stackalloc byte[2 * sizeof(long)];
        channel.ReadExactly(range);
        return (BinaryPrimitives.ReadInt64LittleEndian(range), BinaryPrimitives.ReadInt64LittleEndian(range[8..]));
    }

    /// <summary>Whether this is how a connection ends, and so no fault of the program's.</summary>
    public static bool IsBreak(Exception fault) =>
        fault is IOException or SocketException or AuthenticationException or ObjectDisposedException;

    private static NetworkStream Patient(Socket socket)
    {
        socket.NoDelay = true;
        socket.SendTimeout = socket.ReceiveTimeout = (int)Patience.TotalMilliseconds;
        return new NetworkStream(socket);
    }
}
