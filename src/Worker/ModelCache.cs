using EitCluster.Forward;
using EitCluster.Protocol;
using Google.Protobuf;

namespace EitCluster.Worker;

/// <summary>
/// A worker's model. It outlives a connection, so that rejoining the same run costs no second download.
/// </summary>
internal sealed class ModelCache
{
    private (ByteString Checksum, Lazy<IForwardModel> Model)? held;

    /// <summary>The job's model if it is here. Any other is let go, to make room.</summary>
    public Lazy<IForwardModel>? Find(Job job)
    {
        if (held?.Checksum != job.ModelSha256)
            Clear();
        return held?.Model;
    }

    public void Store(byte[] encoded) =>
        held = (Chunks.Checksum(encoded), new Lazy<IForwardModel>(() => ModelCodec.Decode(encoded)));

    public void Clear() => held = null;
}
