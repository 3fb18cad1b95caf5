namespace EitCluster.Reading;

/// <summary>
/// Compressed contents as a stream that can seek, with no copy in memory or on disk: it skips to go forwards, and
/// starts again to go back.
/// </summary>
internal sealed class UnpackedStream(Func<Stream> open) : Stream
{
    private Stream? inner;
    private long reached;
    private long? length;

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => length ??= Reach(long.MaxValue);

    public override long Position { get; set; }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override int Read(Span<byte> buffer)
    {
        int count = Reach(Position) == Position ? Take(buffer) : 0;
        Position += count;
        return count;
    }

    public override long Seek(long offset, SeekOrigin origin) =>
        Position = offset + origin switch { SeekOrigin.Begin => 0, SeekOrigin.Current => Position, _ => Length };

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        inner?.Dispose();
        inner = null;
        base.Dispose(disposing);
    }

    private long Reach(long place)
    {
        if (inner is null || place < reached)
        {
            inner?.Dispose();
            (inner, reached) = (open(), 0);
        }

        if (reached == place)
            return reached;
        Span<byte> skipped = stackalloc byte[1 << 14];
        for (int count = 1; reached < place && count > 0;)
            count = Take(skipped[..(int)Math.Min(skipped.Length, place - reached)]);
        return reached;
    }

    private int Take(Span<byte> buffer)
    {
        int count = inner!.Read(buffer);
        return (reached += count) <= Limits.ArrayFileBytes
            ? count
            : throw new IOException($"It unpacks to more than the limit of {Limits.ArrayFileBytes >> 30} GiB.");
    }
}
