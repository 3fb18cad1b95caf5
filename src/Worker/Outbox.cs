using EitCluster.Protocol;

namespace EitCluster.Worker;

/// <summary>
/// The results that wait to be sent. Only a few chunks are on their way at a time, so that on a thin link a heartbeat
/// is never far behind, and a busy coordinator's mailbox stays short.
/// </summary>
internal sealed class Outbox
{
    public const int MostBytesInFlight = 2 * Chunks.Bytes;

    private readonly Queue<ResultPart> waiting = [];
    private long heard;

    /// <summary>The bytes of all the chunks so far.</summary>
    public long Sent { get; private set; }

    public void Add(IEnumerable<ResultPart> parts)
    {
        foreach (ResultPart part in parts)
            waiting.Enqueue(part);
    }

    /// <summary>So many bytes have reached the coordinator, or never will.</summary>
    public void Acknowledge(long bytes) => heard = Math.Max(heard, bytes);

    /// <summary>The next chunk, if it may go now.</summary>
    public ResultPart? Take()
    {
        if (Sent - heard >= MostBytesInFlight || !waiting.TryDequeue(out ResultPart? part))
            return null;
        part.Sent = Sent += part.Chunk.Data.Length;
        return part;
    }
}
