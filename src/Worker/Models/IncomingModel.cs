using System.IO.Hashing;
using EitCluster.Forward;
using EitCluster.Protocol;

namespace EitCluster.Worker.Models;

/// <summary>A model that is being read into its own arrays, from one source after another.</summary>
internal sealed class IncomingModel(ModelTag tag)
{
    private readonly XxHash128 hash = new();

    /// <summary>Only the layout, until that has told what else to make room for.</summary>
    private ModelImage image = new(new byte[tag.LayoutBytes], []);

    public ModelTag Tag => tag;

    /// <summary>How many bytes are here. A source that breaks off loses none of them.</summary>
    public long Filled { get; private set; }

    public bool IsWhole => Filled == tag.Bytes;

    /// <param name="source">Placed at <see cref="Filled"/>.</param>
    /// <exception cref="InvalidDataException">The layout is damaged.</exception>
    public void Read(Stream source, long end)
    {
        while (Filled < end)
        {
            Span<byte> piece = image.FirstPiece(Filled, end);
            int count = source.ReadAtLeast(piece, 1);
            hash.Append(piece[..count]);
            Filled += count;
            if (Filled == tag.LayoutBytes)
                image = ModelCodec.Allocate(image.Layout, tag.Bytes);
        }
    }

    public void CopyTo(Stream target, long start, long end) => image.CopyTo(target, start, end);

    /// <exception cref="InvalidDataException">These are not the bytes that the tag stands for.</exception>
    public IForwardModel Decode() => tag.Hash.Span.SequenceEqual(hash.GetCurrentHash())
        ? ModelCodec.Decode(image)
        : throw new InvalidDataException("it fails its checksum");
}
