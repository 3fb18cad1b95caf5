using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace EitCluster.Reading.Arrays;

/// <summary>Reads NumPy's <c>.npy</c> format, versions 1 to 3: any real type, in any index or byte order.</summary>
internal static partial class NpyReader
{
    private const int LongestHeader = 1 << 16;

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public static NumericArray Read(ReadOnlySpan<byte> file, string source)
    {
        InputException Damaged(string cause) =>
            new($"{source}: the .npy file is damaged: {cause}. Save or copy it again.");

        if (file.Length < 12)
            throw Damaged("it ends in its header");
        (int start, uint length) = file[6] switch
        {
            1 => (10, BinaryPrimitives.ReadUInt16LittleEndian(file[8..])),
            2 or 3 => (12, BinaryPrimitives.ReadUInt32LittleEndian(file[8..])),
            var version => throw new InputException($"{source}: version {version} of .npy is not known; 1 to 3 are."),
        };
        if (length > Math.Min(LongestHeader, file.Length - start))
            throw Damaged("it ends in its header");

        string header = Encoding.Latin1.GetString(file.Slice(start, (int)length));
        (Match order, Match shape, Match type) = (Order().Match(header), Shape().Match(header), Type().Match(header));
        if (!order.Success || !shape.Success)
            throw Damaged("its header gives no shape or order");
        if (!type.Success)
            throw NotNumbers(source);

        int[] lengths =
            NumericArray.CheckedShape([.. shape.Groups[1].Captures.Select(c => long.Parse(c.Value))], source);
        (string kind, int size) = (type.Groups["kind"].Value, int.Parse(type.Groups["size"].Value));
        ReadOnlySpan<byte> data = file[(start + (int)length)..];
        long expected = lengths.Aggregate((long)size, (bytes, axis) => bytes * axis);
        if (data.Length != expected)
            throw Damaged($"its header promises {expected:N0} bytes of numbers, but {data.Length:N0} follow");

        string stored = kind switch { "b" => $"u{size}", "c" => $"f{size / 2}", _ => kind + size };
        double[] values = BinaryNumbers.Decode(data, stored, bigEndian: type.Groups["order"].Value == ">")
            ?? throw NotNumbers(source);
        bool columnMajor = order.Groups[1].Value == "True";
        return new NumericArray(lengths, kind == "c" ? RealParts(values, source) : values, columnMajor);
    }

    private static double[] RealParts(double[] pairs, string source) =>
        pairs.Where((_, i) => i % 2 == 1).All(imaginary => imaginary == 0)
            ? [.. pairs.Where((_, i) => i % 2 == 0)]
            : throw NumericArray.Complex(source);

    private static InputException NotNumbers(string source) => new(
        $"{source}: the array holds objects, text, records or long doubles. Save it as numpy.asarray(a, dtype=float).");

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"](?<order>[<>|=]?)(?<kind>[fiubc])(?<size>[1248]|16)['"]""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\( *(?:([0-9]{1,18})L? *(?:, *|(?=\)))){0,32}\)""")]
    private static partial Regex Shape();
}
