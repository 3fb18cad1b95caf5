using System.Buffers.Binary;

namespace EitCluster.Reading.Arrays;

/// <summary>One element of a level-5 MAT file: its type, where its bytes are, and where the next one starts.</summary>
internal readonly record struct Mat5Element(uint Type, long Start, long Length, long Next)
{
    public const int Matrix = 14, Compressed = 15;
}

/// <summary>Walks a run of elements, each a type, a length and that many bytes.</summary>
internal sealed class Mat5Elements(Stream stream, long place, long end, bool bigEndian, string path)
{
    public bool IsAtEnd => place >= end;

    public Mat5Elements Inside(Mat5Element element) =>
        new(stream, element.Start, element.Start + element.Length, bigEndian, path);

    public Mat5Elements Copy() => new(stream, place, end, bigEndian, path);

    public Mat5Element Take()
    {
        // An element of at most four bytes packs its length into the upper half of its type.
        stream.Position = place;
        uint first = Word();
        (uint type, long length, long start) =
            first > 0xFFFF ? (first & 0xFFFF, first >> 16, place + 4) : (first, Word(), place + 8);
        if (start + length > (first > 0xFFFF ? Math.Min(end, place + 8) : end))
            throw Damaged("it ends too soon");

        // All but compressed elements are padded to a multiple of eight bytes.
        place = type == Mat5Element.Compressed ? start + length : place + ((start - place + length + 7) & ~7L);
        return new Mat5Element(type, start, length, place);
    }

    public byte[] TakeBytes(int most) =>
        Take().Length is var length && length <= most ? stream.Next((int)length) : throw Damaged("a name is too long");

    /// <summary>Whatever a variable's class, MATLAB stores its numbers in the smallest type that holds them.</summary>
    public NumberList TakeNumbers(int most)
    {
        Mat5Element element = Take();
        string type = element.Type switch
        {
            1 => "i1",
            2 => "u1",
            3 => "i2",
            4 => "u2",
            5 => "i4",
            6 => "u4",
            7 => "f4",
            9 => "f8",
            12 => "i8",
            13 => "u8",
            _ => throw Damaged($"{element.Type} is not a type of number"),
        };
        (BinaryNumbers numbers, NumberList list) = (new(type, bigEndian), new(path));
        if (element.Length / numbers.Size > most)
            throw Damaged($"a variable holds more numbers than the limit of {most:N0} that its shape sets");
        numbers.Read(stream, element.Length / numbers.Size, list);
        return list;
    }

    /// <summary>Reads on to the end, where compressed contents have their checksum.</summary>
    public void Finish()
    {
        if (stream is UnpackedStream)
            stream.UpTo(16);
    }

    public InputException Damaged(string cause) =>
        new($"{path}: the MAT file is damaged: {cause}. Save or copy it again.");

    private uint Word() => bigEndian
        ? BinaryPrimitives.ReadUInt32BigEndian(stream.Next(4))
        : BinaryPrimitives.ReadUInt32LittleEndian(stream.Next(4));
}
