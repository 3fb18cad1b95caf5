using EitCluster.LinearAlgebra;

namespace EitCluster.Reading.Arrays;

/// <summary>
/// The one way in for users' arrays. A file is <c>.npy</c>, <c>.mat</c> or a text table, as its first bytes say,
/// whatever its name. Every value is finite, or NaN for a missing one.
/// </summary>
internal static class ArrayFile
{
    /// <param name="name">A path, or <c>path:variable</c> for a MAT file.</param>
    public static Matrix Read(string name) => AsMatrix(ReadArray(name), name);

    /// <summary>A vector becomes one column, unless its file stores it as a row.</summary>
    public static Matrix AsMatrix(NumericArray array, string source) => array.Shape.Length == 2
        ? array.ToMatrix()
        : throw new InputException($"{source}: the array is {array.ShapeText}, but a matrix is needed here.");

    public static NumericArray ReadArray(string name)
    {
        (string path, string? variable) = Split(name);
        NumericArray array = Decode(InputFile.Read(path, Limits.ArrayFileBytes), path, variable);
        int infinite = Array.FindIndex(array.Values, double.IsInfinity);
        return infinite < 0
            ? array
            : throw new InputException(
                $"{name}: stored value {infinite + 1:N0} is infinite. Write NaN for a missing value.");
    }

    /// <summary>A colon followed by a name picks a variable, unless a file has that very name.</summary>
    public static (string Path, string? Variable) Split(string name)
    {
        int colon = name.LastIndexOf(':');
        return colon < 2 || File.Exists(name) || name.AsSpan(colon).ContainsAny('/', '\\')
            ? (name, null)
            : (name[..colon].TrimEnd(), name[(colon + 1)..].Trim());
    }

    public static NumericArray Decode(byte[] bytes, string path, string? variable = null)
    {
        // A MAT header ends with its version and the letters MI, both as 16-bit words in the writer's byte order.
        NumericArray array = (bytes.Length < Mat5Reader.HeaderBytes ? default : bytes.AsSpan(124, 4)) switch
        {
            [0, 1, (byte)'I', (byte)'M'] => new Mat5Reader(path, bigEndian: false).Read(bytes, variable),
            [1, 0, (byte)'M', (byte)'I'] => new Mat5Reader(path, bigEndian: true).Read(bytes, variable),
            [0, 2, (byte)'I', (byte)'M'] or [2, 0, (byte)'M', (byte)'I'] => Mat73Reader.Read(bytes, variable, path),
            _ when Path.GetExtension(path).Equals(".mat", StringComparison.OrdinalIgnoreCase)
                && bytes.Contains((byte)0) =>
                throw new InputException($"{path}: this is not a MAT file of level 5 or 7.3. Save it again with -v7."),
            _ when variable is not null => throw new InputException(
                $"{path}: only a MAT file has variables, and this is not one. Leave out \":{variable}\"."),
            _ when bytes.AsSpan().StartsWith(NpyReader.Magic) => NpyReader.Read(bytes, path),
            _ => CsvReader.Read(bytes, path),
        };
        return array.Squeezed();
    }
}
