using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Google.Protobuf;

namespace EitCluster.Protocol;

/// <summary>
/// A model as one run of bytes: its layout, and then its arrays. These are the model's own arrays and not copies, so
/// neither end of a transfer holds anything twice.
/// </summary>
internal sealed class ModelImage
{
    /// <summary>Small enough to be still in the processor's cache when it is hashed.</summary>
    private const int Piece = 256 << 10;

    private readonly Array[] parts;
    private readonly long[] ends;

    /// <param name="arrays">Each of doubles or of 32-bit integers.</param>
    public ModelImage(byte[] layout, IReadOnlyList<Array> arrays)
    {
        (Layout, Arrays, parts) = (layout, arrays, [layout, .. arrays]);
        long end = 0;
        ends = Array.ConvertAll(parts, part => end += part.LongLength * BytesPerItem(part));
    }

    public byte[] Layout { get; }

    public IReadOnlyList<Array> Arrays { get; }

    public long Length => ends[^1];

    /// <summary>The first few of the bytes in a range, which is not empty.</summary>
    public Span<byte> FirstPiece(long start, long end)
    {
        int part = 0;
        while (ends[part] <= start)
            part++;
        ref byte first = ref MemoryMarshal.GetArrayDataReference(parts[part]);
        return MemoryMarshal.CreateSpan(
            ref Unsafe.Add(ref first, (nint)(start - (part == 0 ? 0 : ends[part - 1]))),
            (int)Math.Min(Piece, Math.Min(end, ends[part]) - start));
    }

    public void CopyTo(Stream stream, long start, long end) => ForEachPiece(start, end, stream.Write);

    /// <summary>
    /// The hash guards against accidents, at the speed of memory. Against strangers there is TLS, and a cache that
    /// only its owner may write.
    /// </summary>
    public ModelTag ComputeTag()
    {
        var hash = new XxHash128();
        ForEachPiece(0, Length, hash.Append);
        return new ModelTag
        {
            Hash = ByteString.CopyFrom(hash.GetCurrentHash()),
            Bytes = Length,
            LayoutBytes = Layout.Length,
        };
    }

    private static int BytesPerItem(Array part) => part switch
    {
        double[] => sizeof(double),
        int[] => sizeof(int),
        _ => 1,
    };

    private void ForEachPiece(long start, long end, Action<ReadOnlySpan<byte>> take)
    {
        while (start < end)
        {
            Span<byte> piece = FirstPiece(start, end);
            take(piece);
            start += piece.Length;
        }
    }
}
