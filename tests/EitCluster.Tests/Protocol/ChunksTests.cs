using EitCluster.Protocol;
using Google.Protobuf;

namespace EitCluster.Tests.Protocol;

public class ChunksTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(Chunks.Bytes)]
    [InlineData(3 * Chunks.Bytes + 1)]
    public void A_payload_survives_repeated_and_early_chunks_in_frames_that_Akka_carries(int length)
    {
        byte[] payload = Payload(length);
        Chunk[] chunks = [.. Chunks.Of(payload)];
        var joiner = new ChunkJoiner(length);

        foreach (Chunk chunk in chunks.Skip(1).Concat(chunks.SkipLast(1).SelectMany(chunk => new[] { chunk, chunk })))
            Assert.Null(joiner.Add(chunk));

        Assert.Equal(payload, joiner.Add(chunks[^1]));
        Assert.All(chunks, chunk => Assert.InRange(chunk.CalculateSize(), 1, 120_000));
    }

    [Fact]
    public void A_changed_byte_is_noticed()
    {
        Chunk chunk = Chunks.Of(Payload(100)).Single();
        byte[] data = chunk.Data.ToByteArray();
        data[50] ^= 1;
        chunk.Data = ByteString.CopyFrom(data);

        Assert.Throws<InvalidDataException>(() => new ChunkJoiner(100).Add(chunk));
    }

    [Fact]
    public void A_payload_larger_than_expected_is_refused() =>
        Assert.Throws<InvalidDataException>(() => new ChunkJoiner(99).Add(Chunks.Of(Payload(100)).Single()));

    private static byte[] Payload(int length)
    {
        byte[] payload = new byte[length];
        new Random(length).NextBytes(payload);
        return payload;
    }
}
