using System.Net.Sockets;
using EitCluster.Protocol;

namespace EitCluster.Coordinator.Cluster;

/// <summary>The coordinator's end of every <see cref="ModelChannel"/>.</summary>
internal sealed class ModelServer(Credentials? credentials) : IDisposable
{
    /// <summary>
    /// Enough to fill a link. If all workers shared it at once, none could start until nearly all could.
    /// </summary>
    public const int MostDownloads = 8;

    private readonly SemaphoreSlim turns = new(MostDownloads);
    private volatile Offer? offer;
    private long bytesSent;

    public long BytesSent => Interlocked.Read(ref bytesSent);

    /// <summary>The size of the model on offer; 0 while there is none.</summary>
    public long ModelBytes => offer?.Tag.Bytes ?? 0;

    public ModelTag Publish(ModelImage image) => (offer = new Offer(image, image.ComputeTag())).Tag;

    /// <summary>Downloads end after their current range.</summary>
    public void Dispose() => offer = null;

    /// <summary>Ends with the exception of the connection's end.</summary>
    public async Task ServeAsync(Socket caller)
    {
        using var patience = new CancellationTokenSource(ModelChannel.Patience);
        await using Stream channel = await ModelChannel.AcceptAsync(caller, credentials, patience.Token);
        byte[] hash = new byte[ModelChannel.HashBytes];
        await channel.ReadExactlyAsync(hash, patience.Token);
        if (offer is not { } wanted || !wanted.Tag.Hash.Span.SequenceEqual(hash))
        {
            await channel.WriteAsync((byte[])[(byte)ModelAnswer.Unknown]);
            return;
        }

        while (!await turns.WaitAsync(ModelChannel.Patience / 4))
            await channel.WriteAsync((byte[])[(byte)ModelAnswer.Wait]);
        try
        {
            await Dedicated.Run(() => Send(wanted.Image, channel));
        }
        finally
        {
            turns.Release();
        }
    }

    private long Send(ModelImage image, Stream channel)
    {
        channel.WriteByte((byte)ModelAnswer.Go);
        while (ModelChannel.ReadRange(channel) is ( >= 0 and long start, long end)
            && start < end && end <= image.Length && offer is not null)
        {
            image.CopyTo(channel, start, end);
            Interlocked.Add(ref bytesSent, end - start);
        }

        return BytesSent;
    }

    private sealed record Offer(ModelImage Image, ModelTag Tag);
}
