using EitCluster.LinearAlgebra;

namespace EitCluster.Reading.Arrays;

/// <summary>
/// The one way in for users' arrays. A file's first bytes tell its format, whatever its name. Every value is finite,
/// or NaN for a missing one; only cases are left for their own check, which names the row.
/// </summary>
internal static class ArrayFile
{
    /// <param name="name">A path, or <c>path:variable</c> for a file of several arrays.</param>
    /// <param name="warn">Hears of whatever was dropped, or picked among several.</param>
    public static Matrix Read(string name, Action<string>? warn = null, Expectation expected = Expectation.Table) =>
        AsMatrix(ReadArray(name, expected), name, warn);

    public static Matrix AsMatrix(NumericArray array, string source, Action<string>? warn)
    {
        foreach (string note in array.Notes)
            warn?.Invoke($"{source}: {note}");
        return AsMatrix(array, source);
    }

    /// <summary>A vector becomes one column, unless its file stores it as a row.</summary>
    public static Matrix AsMatrix(NumericArray array, string source) => array switch
    {
        { Shape.Length: not 2 } =>
            throw new InputException($"{source}: the array is {array.ShapeText}, but a matrix is needed here."),
        { Imaginary: not null } => throw new InputException(
            $"{source}: the array is complex, and eit works with real conductivities. Save its real part."),
        _ => array.ToMatrix(),
    };

    public static NumericArray ReadArray(string name, Expectation expected = Expectation.Table)
    {
        (string path, string? variable) = Split(name);
        return DataFile.Read(path, stream => Decode(stream, path, variable, expected));
    }

    /// <summary>The arrays of a file that names them, with their shapes; none for any other file.</summary>
    public static Variable[] Contents(string path) => DataFile.Read(path, stream =>
    {
        Variable[] arrays = [];
        if (IsBinaryArray(stream.Head(Hdf5Reader.HeadBytes)))
        {
            Parse(stream, path, null, Expectation.Table, file =>
            {
                arrays = [.. file.Arrays];
                return NumericArray.Of(new Matrix(0, 0));
            });
        }

        return arrays;
    });

    /// <summary>A colon followed by a name picks a variable, unless a file has that very name.</summary>
    public static (string Path, string? Variable) Split(string name)
    {
        int colon = name.LastIndexOf(':');
        bool inFolderName = colon >= 0 && name.AsSpan(colon).ContainsAny('/', '\\') && !Path.HasExtension(name[..colon])
            && !File.Exists(name[..colon]);
        return colon < 2 || File.Exists(name) || inFolderName
            ? (name, null)
            : (name[..colon].TrimEnd(), name[(colon + 1)..].Trim());
    }

    public static NumericArray Decode(
        byte[] bytes, string path, string? variable = null, Expectation expected = Expectation.Table) =>
        DataFile.Unpacked(new MemoryStream(bytes), path, stream => Decode(stream, path, variable, expected));

    public static NumericArray Decode(Stream stream, string path, string? variable, Expectation expected)
    {
        NumericArray array = Parse(stream, path, variable, expected,
            file => new VariableChoice(path, expected).Read(file, variable)).Squeezed();
        if (array.Imaginary?.FindIndex(part => part != 0 && !double.IsNaN(part)) < 0)
            array = array with { Imaginary = null };
        int infinite =
            Math.Max(array.Real.FindIndex(double.IsInfinity), array.Imaginary?.FindIndex(double.IsInfinity) ?? -1);
        return infinite < 0 || expected == Expectation.Cases
            ? array
            : throw new InputException(
                $"{path}: stored value {infinite + 1:N0} is infinite. Write NaN for a missing value.");
    }

    public static bool IsBinaryArray(byte[] head) => Hdf5Reader.Recognises(head) || Mat5Reader.Version(head) is not null
        || Mat4Reader.Recognises(head) || head.AsSpan().StartsWith(NpyReader.Magic)
        || head is [(byte)'P', (byte)'K', 3 or 5, ..];

    private static NumericArray Parse(
        Stream stream, string path, string? variable, Expectation expected, Func<Variable, NumericArray> choose)
    {
        byte[] head = stream.Head(Hdf5Reader.HeadBytes);
        if (Hdf5Reader.Recognises(head))
            return Hdf5Reader.Read(stream, path, isMat: Mat5Reader.Version(head) is not null, choose);
        if (Mat5Reader.Version(head) is (1, var bigEndian))
            return Mat5Reader.Read(stream, path, bigEndian, choose);
        if (Mat4Reader.Recognises(head))
            return choose(Mat4Reader.Variables(stream, path));
        if (head.AsSpan().StartsWith(NpyReader.Magic))
            return choose(NpyReader.Variables(stream, path, variable));
        if (head is [(byte)'P', (byte)'K', 3 or 5, ..])
            return ZipReader.Read(stream, path, expected, choose);
        if (head is [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw new InputException($"{path}: this is an old or encrypted Excel workbook. Save it as .xlsx or .csv.");
        if (Path.GetExtension(path).Equals(".mat", StringComparison.OrdinalIgnoreCase) && head.Contains((byte)0))
            throw new InputException($"{path}: this is not a MAT file of level 4, 5 or 7.3. Save it again with -v7.");
        if (variable is not null)
            throw NoVariables(path, variable);
        using TextReader text = DecodedText.Reader(stream);
        return CsvReader.Read(text, path, expected);
    }

    public static InputException NoVariables(string path, string variable) =>
        new($"{path}: this file holds one array and no variables. Leave out \":{variable}\".");
}
