using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using EitCluster.Shell;

namespace EitCluster.Reading.Gmsh;

/// <summary>A place in a Gmsh file. The same calls read its numbers whether they are text or binary.</summary>
internal sealed class GmshCursor(byte[] bytes, string path)
{
    private int position = bytes is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0;
    private bool bigEndian;
    private int sizeBytes;

    public bool IsBinary => sizeBytes != 0;

    public bool AtEnd => !Rest.ContainsAnyExcept(Blanks);

    // DOS programs end a file with Ctrl+Z.
    private static ReadOnlySpan<byte> Blanks => " \t\r\n\u001A"u8;

    private ReadOnlySpan<byte> Rest => bytes.AsSpan(position);

    public InputException Fault(string cause)
    {
        ReadOnlySpan<byte> before = bytes.AsSpan(0, position);
        int line = 1 + Math.Max(before.Count((byte)'\n'), before.Count((byte)'\r'));
        return new InputException(IsBinary ? $"{path}, byte {position:N0}: {cause}" : $"{path}:{line}: {cause}");
    }

    public InputException Damage(string cause) => Fault($"{cause} The file is damaged: save it again from Gmsh.");

    /// <summary>Reads the integer 1 by which a binary file shows its byte order.</summary>
    public void StartBinary(int bytesPerSize)
    {
        sizeBytes = bytesPerSize;
        EndLine();
        bigEndian = Rest is [0, ..];
        if (Int() != 1)
            throw Damage("the binary data do not start with the integer 1.");
    }

    public string Word() => Encoding.UTF8.GetString(Token()).Shortened(40);

    /// <summary>What is left of the line. Binary data start right after it.</summary>
    public ReadOnlySpan<byte> EndLine()
    {
        ReadOnlySpan<byte> line = Take(Math.Max(0, Rest.IndexOfAny("\r\n"u8)));
        Take(Rest.StartsWith("\r\n"u8) ? 2 : 1);
        return line;
    }

    public void SkipTo(string marker)
    {
        int at = Rest.IndexOf(Encoding.UTF8.GetBytes(marker));
        position += at >= 0 ? at : throw Damage($"{marker} is missing.");
    }

    public int Int() => !IsBinary ? TextInt()
        : bigEndian ? BinaryPrimitives.ReadInt32BigEndian(Take(4))
        : BinaryPrimitives.ReadInt32LittleEndian(Take(4));

    /// <summary>A count or a tag of format 4.1.</summary>
    public long Size() => !IsBinary ? TextInteger() : sizeBytes == 4 ? Int() : Int64();

    public double Real() => IsBinary ? BitConverter.Int64BitsToDouble(Int64()) : TextReal(Token());

    /// <summary>An integer that is text even in a binary file.</summary>
    public int TextInt() => TextInteger() is var n && n == (int)n ? (int)n : throw Damage($"{n} is out of range.");

    /// <summary>Every item takes a byte or more, so a false count is caught before it costs time or memory.</summary>
    public int Count(long count) => count >= 0 && count <= Rest.Length
        ? (int)count
        : throw Damage($"{count:N0} items are announced, and the rest of the file cannot hold them.");

    public void SkipReals(int count)
    {
        for (int i = 0; i < count; i++)
            Real();
    }

    private long Int64() =>
        bigEndian ? BinaryPrimitives.ReadInt64BigEndian(Take(8)) : BinaryPrimitives.ReadInt64LittleEndian(Take(8));

    private long TextInteger()
    {
        ReadOnlySpan<byte> token = Token();
        if (long.TryParse(token, NumberStyles.AllowLeadingSign, null, out long integer))
            return integer;

        // Scripts that keep their indices in floating-point arrays write 7 as 7.000e+00.
        double real = TextReal(token);
        return double.IsInteger(real) ? (long)real : throw Damage($"{real} should be a whole number.");
    }

    private double TextReal(ReadOnlySpan<byte> token)
    {
        if (double.TryParse(token, NumberStyles.Float, null, out double real))
            return real;

        // Blanks alone separate the numbers, so a comma can only be a decimal comma. Fortran writes D for E.
        string text = Encoding.UTF8.GetString(token);
        string plain = text.Replace(',', '.').Replace('D', 'E').Replace('d', 'e');
        return double.TryParse(plain, NumberStyles.Float, null, out real)
            ? real
            : throw Damage($"a number is expected, and \"{text.Shortened(40)}\" is not one.");
    }

    private ReadOnlySpan<byte> Token()
    {
        position += Rest.IndexOfAnyExcept(Blanks) is >= 0 and int start ? start : throw EndsEarly();
        return Take(Rest.IndexOfAny(Blanks) is >= 0 and int length ? length : Rest.Length);
    }

    private ReadOnlySpan<byte> Take(int length)
    {
        position += length <= Rest.Length ? length : throw EndsEarly();
        return bytes.AsSpan(position - length, length);
    }

    private InputException EndsEarly() => Fault("the file ends too soon. Copy it again, or save it again from Gmsh.");
}
