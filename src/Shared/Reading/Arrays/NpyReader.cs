using System.Buffers.Binary;
using System.Text;
using System.Text.RegularExpressions;

namespace EitCluster.Reading.Arrays;

/// <summary>
/// Reads NumPy's <c>.npy</c> format, versions 1 to 3: any type of number, in any index or byte order.
/// </summary>
internal static partial class NpyReader
{
    private const int LongestHeader = 1 << 16;

    private const string NotNumbers =
        "the array holds objects, text, records or long doubles. Save it as numpy.asarray(a, dtype=float).";

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    /// <summary>Arrays that were saved to one file in turn are named 1, 2, …</summary>
    public static Variable Variables(Stream file, string path, string? wanted)
    {
        List<Variable> arrays = [];
        for (long place = 0; place < file.Length;)
        {
            if (arrays.Count == Variable.MostInFile)
                throw Variable.TooMany(path);
            file.Position = place;
            (Variable array, place) = Describe(file, $"{arrays.Count + 1}", path, file.Length);
            arrays.Add(array.Shape is null ? throw new InputException($"{path}: {NotNumbers}") : array);
        }

        return arrays.Count == 1 && wanted is not null
            ? throw ArrayFile.NoVariables(path, wanted)
            : Variable.Group("", path, () => arrays, numbered: true);
    }

    /// <summary>The array that starts at the stream's position, and where it ends.</summary>
    public static (Variable Array, long End) Describe(Stream file, string name, string path, long fileLength)
    {
        InputException Damaged(string cause) =>
            new($"{path}: the .npy file is damaged: {cause}. Save or copy it again.");

        byte[] start = file.UpTo(8);
        if (start.Length < 8 || !start.AsSpan().StartsWith(Magic))
            throw Damaged("something other than an array stands where one should");
        uint length = start[6] switch
        {
            1 => BinaryPrimitives.ReadUInt16LittleEndian(file.Next(2)),
            2 or 3 => BinaryPrimitives.ReadUInt32LittleEndian(file.Next(4)),
            var version => throw new InputException($"{path}: version {version} of .npy is not known; 1 to 3 are."),
        };
        string header = Encoding.Latin1.GetString(file.Next((int)Math.Min(length, LongestHeader)));
        (Match order, Match shape, Match type) = (Order().Match(header), Shape().Match(header), Type().Match(header));
        if (!order.Success || !shape.Success || length > LongestHeader)
            throw Damaged("its header gives no shape or order");

        (string kind, int size) = (type.Groups["kind"].Value, type.Success ? int.Parse(type.Groups["size"].Value) : 0);
        var numbers = new BinaryNumbers(
            kind switch { "b" => $"u{size}", "c" => $"f{size / 2}", _ => kind + size },
                type.Groups["order"].Value == ">");
        if (!numbers.IsKnown)
            return (Variable.Refused(name, path, NotNumbers), fileLength);

        long[] claimed = [.. shape.Groups[1].Captures.Select(c => long.Parse(c.Value))];
        long first = file.Position, count =
            claimed.Contains(0) ? 0 : NumericArray.Size(NumericArray.CheckedShape(claimed, path));
        if (first + count * size > fileLength)
            throw Damaged(
                $"its header promises {count * size:N0} bytes of numbers, but {fileLength - first:N0} follow");
        return (new Variable(name, claimed, Read), first + count * size);

        NumericArray Read()
        {
            int[] lengths = NumericArray.CheckedShape(claimed, path);
            NumberList[] parts = kind == "c" ? [new(path), new(path)] : [new(path)];
            file.Position = first;
            numbers.Read(file, count * parts.Length, parts);
            return new NumericArray(lengths, parts[0], order.Groups[1].Value == "True")
            {
                Imaginary = parts.ElementAtOrDefault(1),
            };
        }
    }

    [GeneratedRegex("""['"]descr['"]\s*:\s*['"](?<order>[<>|=]?)(?<kind>[fiubc])(?<size>[1248]|16)['"]""")]
    private static partial Regex Type();

    [GeneratedRegex("""['"]fortran_order['"]\s*:\s*(True|False)""")]
    private static partial Regex Order();

    [GeneratedRegex("""['"]shape['"]\s*:\s*\( *(?:([0-9]{1,18})L? *(?:, *|(?=\)))){0,32}\)""")]
    private static partial Regex Shape();
}
