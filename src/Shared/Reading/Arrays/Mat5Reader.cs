using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace EitCluster.Reading.Arrays;

/// <summary>
/// Reads level-5 MAT files, which MATLAB writes with <c>-v6</c> and <c>-v7</c>. After its header such a file is a run
/// of elements, each a type, a length and that many bytes. A variable is one element, perhaps compressed, that holds
/// more of them: flags, dimensions, name, numbers.
/// </summary>
internal sealed class Mat5Reader(string path, bool bigEndian)
{
    public const int HeaderBytes = 128;

    private const int MatrixType = 14, CompressedType = 15;
    private const int SparseClass = 5, LastNumericClass = 15, LogicalFlag = 0x200, ComplexFlag = 0x800;

    /// <summary>Enough of a variable to hold its flags, dimensions and name.</summary>
    private const int PreviewBytes = 1024;

    private const int MostVariables = 100_000;

    public NumericArray Read(ReadOnlyMemory<byte> file, string? name)
    {
        List<MatVariable> variables = [];
        ReadOnlyMemory<byte> rest = file[HeaderBytes..];
        for (int count = 0; !rest.IsEmpty; count++)
        {
            if (count == MostVariables)
                throw new InputException($"{path}: it holds more than the limit of {MostVariables:N0} variables.");

            // MATLAB keeps its objects' data in a variable with no name.
            if (Describe(Take(ref rest)) is { Name: not "" } variable)
                variables.Add(variable);
        }

        return MatVariable.Choose(variables, name, path).Read();
    }

    private MatVariable Describe(Element element)
    {
        ReadOnlyMemory<byte> start = element.Type switch
        {
            MatrixType => element.Data,
            CompressedType => Inflate(element, Preview) is { Length: >= 8 } tagged ? tagged.AsMemory(8) : default,
            _ => throw Damaged("something other than a variable stands where one should"),
        };
        Heading heading = TakeHeading(ref start);
        bool isArray = heading.IsNumeric && heading.Shape.Any(length => length > 1);
        return new MatVariable(heading.Name, isArray, () => ReadArray(element, heading));
    }

    private static byte[] Preview(Stream stream)
    {
        byte[] start = new byte[PreviewBytes];
        return start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    private NumericArray ReadArray(Element element, Heading heading)
    {
        string source = $"{path}:{heading.Name}";
        if (!heading.IsNumeric)
            throw MatVariable.NotNumeric(source);
        int[] shape = NumericArray.CheckedShape(heading.Shape, source);
        int count = shape.Aggregate(1, (product, length) => product * length);

        ReadOnlyMemory<byte> rest = element.Data;
        if (element.Type == CompressedType)
        {
            // The shape bounds the size: at most an index, a real and an imaginary part and a column start for each
            // entry. The slack is for a sparse matrix's spare room.
            int most = (int)Math.Min(Limits.ArrayFileBytes, 32L * count + (1 << 20));
            rest = Inflate(element, stream => InputFile.ReadUpTo(stream, most)) ?? throw new InputException(
                $"{source}: it decompresses to more than the limit of {most:N0} bytes for an array of its shape.");
            rest = Take(ref rest).Data;
        }

        TakeHeading(ref rest);
        double[] values = heading.Class == SparseClass
            ? TakeSparse(ref rest, shape, heading.IsLogical)
            : TakeNumbers(ref rest, count);
        if (values.Length != count)
            throw Damaged($"{heading.Name} holds {values.Length:N0} numbers where its shape needs {count:N0}");
        if (heading.IsComplex && TakeNumbers(ref rest, count).Any(imaginary => imaginary != 0))
            throw NumericArray.Complex(source);
        return new NumericArray(shape, values, ColumnMajor: true);
    }

    private double[] TakeSparse(ref ReadOnlyMemory<byte> rest, int[] shape, bool logical)
    {
        double[] rows = TakeNumbers(ref rest, Limits.ArrayValues);
        double[] starts = TakeNumbers(ref rest, Limits.ArrayValues);

        // MATLAB writes a logical matrix's entries as bytes, yet marks them as doubles. They are all 1.
        double[] entries = logical ? [.. rows.Select(_ => 1.0)] : TakeNumbers(ref rest, Limits.ArrayValues);
        bool sound = shape.Length == 2 && starts.Length == shape[1] + 1 && starts[0] == 0
            && starts.Zip(starts[1..]).All(pair => pair.First <= pair.Second)
            && starts[^1] <= Math.Min(rows.Length, entries.Length)
            && rows.Take((int)starts[^1]).All(row => row >= 0 && row < shape[0]);
        if (!sound)
            throw Damaged("a sparse matrix's indices do not fit its shape");

        double[] values = new double[shape[0] * shape[1]];
        for (int column = 0; column < shape[1]; column++)
        {
            for (int k = (int)starts[column]; k < (int)starts[column + 1]; k++)
                values[column * shape[0] + (int)rows[k]] = entries[k];
        }

        return values;
    }

    private Heading TakeHeading(ref ReadOnlyMemory<byte> rest)
    {
        const int OpaqueClass = 17, MostAxes = 64, LongestName = 256;
        ReadOnlySpan<byte> flags = Take(ref rest).Data.Span;
        int bits = flags.Length == 8 ? (int)Word(flags) : throw Damaged("a variable has no flags");

        // Strings, tables and other objects have no dimensions.
        long[] shape = (bits & 0xFF) == OpaqueClass ? [] : [.. TakeNumbers(ref rest, MostAxes).Select(x => (long)x)];
        ReadOnlySpan<byte> name = Take(ref rest).Data.Span;
        return name.Length <= LongestName
            ? new Heading(bits, shape, Encoding.UTF8.GetString(name))
            : throw Damaged("a variable has no name");
    }

    /// <summary>Whatever a variable's class, MATLAB stores its numbers in the smallest type that holds them.</summary>
    private double[] TakeNumbers(ref ReadOnlyMemory<byte> rest, int most)
    {
        Element element = Take(ref rest);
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
        return element.Data.Length / (type[1] - '0') <= most
            ? BinaryNumbers.Decode(element.Data.Span, type, bigEndian)!
            : throw Damaged("a variable holds more numbers than its shape needs");
    }

    private Element Take(ref ReadOnlyMemory<byte> rest)
    {
        if (rest.Length < 8)
            throw Damaged("it ends too soon");

        // An element of at most four bytes packs its length into the upper half of its type.
        uint first = Word(rest.Span);
        (uint type, uint length, int start) =
            first > 0xFFFF ? (first & 0xFFFF, first >> 16, 4) : (first, Word(rest.Span[4..]), 8);
        if (length > (start == 4 ? 4 : rest.Length - 8))
            throw Damaged("it ends too soon");

        // All but compressed elements are padded to a multiple of eight bytes.
        var element = new Element(type, rest.Slice(start, (int)length));
        int end = start + (int)length;
        rest = rest[Math.Min(rest.Length, type == CompressedType ? end : (end + 7) & ~7)..];
        return element;
    }

    private byte[]? Inflate(Element element, Func<Stream, byte[]?> read)
    {
        try
        {
            using var stream = new ZLibStream(new MemoryStream(element.Data.ToArray()), CompressionMode.Decompress);
            return read(stream);
        }
        catch (Exception e) when (e is InvalidDataException or IOException)
        {
            throw Damaged("a variable does not decompress");
        }
    }

    private uint Word(ReadOnlySpan<byte> bytes) =>
        bigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes) : BinaryPrimitives.ReadUInt32LittleEndian(bytes);

    private InputException Damaged(string cause) =>
        new($"{path}: the MAT file is damaged: {cause}. Save or copy it again.");

    private readonly record struct Element(uint Type, ReadOnlyMemory<byte> Data);

    private sealed record Heading(int Flags, long[] Shape, string Name)
    {
        public int Class => Flags & 0xFF;

        public bool IsLogical => (Flags & LogicalFlag) != 0;

        public bool IsComplex => (Flags & ComplexFlag) != 0;

        public bool IsNumeric => Class is >= SparseClass and <= LastNumericClass;
    }
}
