using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Drawing;

/// <summary>An image of colour indices, row by row from the top.</summary>
internal sealed record Raster(int Width, int Height, byte[] Indices, ColourMap Colours)
{
    /// <param name="fraction">Of the way through the colour map, for each row and column.</param>
    public static Raster Of(int width, int height, ColourMap colours, Func<int, int, double> fraction)
    {
        byte[] indices = new byte[width * height];
        for (int i = 0; i < indices.Length; i++)
            indices[i] = ColourMap.Index(fraction(i / width, i % width));
        return new Raster(width, height, indices, colours);
    }

    /// <summary>An SVG element that stretches the image over <paramref name="box"/>.</summary>
    public Markup Over(Box box, bool smooth = true) => Markup.Of($"""
        <image x="{box.Min.X}" y="{box.Min.Y}" width="{box.Width}" height="{box.Height}" preserveAspectRatio="none"
         style="image-rendering:{(smooth ? "auto" : "pixelated")}"
         xlink:href="data:image/png;base64,{Markup.Trusted(Convert.ToBase64String(ToPng()))}"/>
        """);

    public byte[] ToPng()
    {
        using var pixels = new MemoryStream();
        using (var deflate = new ZLibStream(pixels, new ZLibCompressionOptions { CompressionLevel = 3 }))
        {
            // Each row starts with its filter type, here none.
            for (int row = 0; row < Height; row++)
                deflate.Write([0, .. Indices.AsSpan(row * Width, Width)]);
        }

        const byte BitsPerIndex = 8, IndexedColour = 3;
        return
        [
            0x89, .. "PNG\r\n\x1a\n"u8,
            .. Chunk([.. "IHDR"u8, .. BigEndian(Width), .. BigEndian(Height), BitsPerIndex, IndexedColour, 0, 0, 0]),
            .. Chunk([.. "PLTE"u8, .. Colours.Entries]),
            .. Chunk([.. "tRNS"u8, 0]),
            .. Chunk([.. "IDAT"u8, .. pixels.ToArray()]),
            .. Chunk([.. "IEND"u8]),
        ];
    }

    private static byte[] Chunk(byte[] typeAndData) =>
        [.. BigEndian(typeAndData.Length - 4), .. typeAndData, .. BigEndian((int)Crc32.HashToUInt32(typeAndData))];

    private static byte[] BigEndian(int value)
    {
        byte[] bytes = new byte[4];
        BinaryPrimitives.WriteInt32BigEndian(bytes, value);
        return bytes;
    }
}
