using System.Security.Cryptography;
using Google.Protobuf;

namespace EitCluster.Protocol;

/// <summary>Cuts a result into checksummed pieces, between which heartbeats can pass.</summary>
internal static class Chunks
{
    /// <summary>Holds a result for 100 currents whole, and stays off the large object heap.</summary>
    public const int Bytes = 80 << 10;

    public static IEnumerable<Chunk> Of(byte[] payload)
    {
        for (long start = 0; start < payload.Length; start += Bytes)
        {
            Memory<byte> data = payload.AsMemory((int)start, (int)Math.Min(Bytes, payload.Length - start));
            yield return new Chunk
            {
                Offset = (int)start,
                Total = payload.Length,
                Data = UnsafeByteOperations.UnsafeWrap(data),
                Sha256 = Checksum(data.Span),
            };
        }
    }

    public static ByteString Checksum(ReadOnlySpan<byte> data) =>
        UnsafeByteOperations.UnsafeWrap(SHA256.HashData(data));
}

/// <summary>Joins one sender's chunks, which arrive in order unless some were lost.</summary>
internal sealed class ChunkJoiner(int mostBytes)
{
    private byte[] payload = [];

    /// <summary>The offset of the chunk that is wanted next.</summary>
    public int Received { get; private set; }

    /// <summary>Drops what has arrived of the current payload.</summary>
    public void Reset() => (payload, Received) = ([], 0);

    /// <summary>Returns the payload with its last chunk, and null before. A chunk out of turn is ignored.</summary>
    /// <exception cref="InvalidDataException">The chunk is damaged.</exception>
    public byte[]? Add(Chunk? chunk)
    {
        if (chunk is null || chunk.Sha256 != Chunks.Checksum(chunk.Data.Span))
            throw new InvalidDataException("a chunk fails its checksum");
        if (chunk.Offset != Received)
            return null;
        if (Received == 0 && chunk.Total > 0 && chunk.Total <= mostBytes)
            payload = GC.AllocateUninitializedArray<byte>(chunk.Total);
        if (chunk.Total != payload.Length || chunk.Data.Length > payload.Length - Received)
            throw new InvalidDataException("a chunk has the wrong size");

        chunk.Data.CopyTo(payload, Received);
        Received += chunk.Data.Length;
        if (Received < payload.Length)
            return null;
        byte[] whole = payload;
        Reset();
        return whole;
    }
}
