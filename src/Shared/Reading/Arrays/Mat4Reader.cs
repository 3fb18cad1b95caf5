using System.Buffers.Binary;
using System.Text;

namespace EitCluster.Reading.Arrays;

/// <summary>
/// Reads level-4 MAT files, which many instruments still write. Each matrix is five words (type, rows, columns,
/// whether it is complex, the name's length), its name and its numbers.
/// </summary>
internal static class Mat4Reader
{
    private const int HeadingBytes = 20;

    private static readonly string[] Types = ["f8", "f4", "i4", "i2", "u2", "u1"];

    public static bool Recognises(byte[] head) => Parse(head) is { } first
        && head.Length >= HeadingBytes + first.NameBytes && head[HeadingBytes + first.NameBytes - 1] == 0;

    public static Variable Variables(Stream file, string path)
    {
        List<Variable> variables = [];
        for (long place = 0; place < file.Length;)
        {
            file.Position = place;
            Heading heading = Parse(file.Next(HeadingBytes)) ?? throw new InputException(
                $"{path}: the MAT file is damaged: something other than a variable stands where one should.");
            string name = Encoding.Latin1.GetString(file.Next(heading.NameBytes)).TrimEnd('\0');
            long first = file.Position;
            double end = first + (double)heading.Shape[0] * heading.Shape[1] * heading.Parts * heading.Numbers.Size;
            place = end <= file.Length ? (long)end : throw new EndOfStreamException();
            variables.Add(heading.Kind switch
            {
                _ when variables.Count == Variable.MostInFile => throw Variable.TooMany(path),
                0 => new Variable(name, heading.Shape, () => Read(file, first, heading, $"{path}:{name}")),
                1 => Variable.NotNumeric(name, path),
                _ => Variable.Refused(name, path, "the matrix is sparse. Save full() of it."),
            });
        }

        return Variable.Group("", path, () => variables);
    }

    private static NumericArray Read(Stream file, long first, Heading heading, string source)
    {
        int[] shape = NumericArray.CheckedShape(heading.Shape, source);
        NumberList[] parts = [.. Enumerable.Range(0, heading.Parts).Select(_ => new NumberList(source))];
        file.Position = first;
        foreach (NumberList part in parts)
            heading.Numbers.Read(file, NumericArray.Size(shape), part);
        return new NumericArray(shape, parts[0], ColumnMajor: true) { Imaginary = parts.ElementAtOrDefault(1) };
    }

    /// <summary>The type's four digits are the byte order, a zero, the kind of number and the kind of matrix.</summary>
    private static Heading? Parse(byte[] bytes)
    {
        if (bytes.Length < HeadingBytes)
            return null;
        bool bigEndian = BinaryPrimitives.ReadUInt32LittleEndian(bytes) > 9999;
        int Word(int k) => bigEndian
            ? BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(4 * k))
            : BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(4 * k));
        int type = Word(0) - (bigEndian ? 1000 : 0);
        return type is >= 0 and < 60 && type % 10 <= 2 && Word(1) >= 0 && Word(2) >= 0 && Word(3) is 0 or 1
            && Word(4) is > 1 and <= 256
            ? new Heading(
                new BinaryNumbers(Types[type / 10], bigEndian), type % 10, [Word(1), Word(2)], Word(3) + 1, Word(4))
            : null;
    }

    private sealed record Heading(BinaryNumbers Numbers, int Kind, long[] Shape, int Parts, int NameBytes);
}
