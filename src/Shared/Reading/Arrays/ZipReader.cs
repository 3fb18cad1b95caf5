using System.IO.Compression;
using System.IO.Hashing;

namespace EitCluster.Reading.Arrays;

/// <summary>Reads the formats that are zip archives: NumPy's <c>.npz</c> and Excel's <c>.xlsx</c>.</summary>
internal static class ZipReader
{
    public static NumericArray Read(Stream file, string path, Expectation expected, Func<Variable, NumericArray> choose)
    {
        try
        {
            using var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);
            if (zip.Entries.Sum(entry => (double)entry.Length) > Limits.ArrayFileBytes)
                throw new InputException($"{path}: it unpacks past the limit of {Limits.ArrayFileBytes >> 30} GiB.");
            if (zip.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase)))
            {
                foreach (ZipArchiveEntry entry in zip.Entries)
                    Verify(entry);
                return WorkbookReader.Read(file, zip, path, expected, choose);
            }

            Variable[] arrays = [.. zip.Entries.Where(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal))
                .Select(entry => Describe(entry, path))];
            return arrays.Length > 0
                ? choose(Variable.Group("", path, () => arrays))
                : throw new InputException($"{path}: this zip archive is no .npz or .xlsx file. Unpack it first.");
        }
        catch (Exception e)
            when (e is InvalidDataException or NotSupportedException or ArgumentException or IOException)
        {
            throw new InputException($"{path}: the .npz or .xlsx file is damaged. Save or copy it again.", e);
        }
    }

    private static Variable Describe(ZipArchiveEntry entry, string path)
    {
        T Open<T>(Func<Variable, T> use)
        {
            using var stream = new UnpackedStream(entry.Open);
            return use(NpyReader.Describe(stream, entry.FullName[..^".npy".Length], path, entry.Length).Array);
        }

        return Open(array => array) with
        {
            Read = () =>
            {
                Verify(entry);
                return Open(array => array.Read());
            },
        };
    }

    /// <summary>ZipArchive does not look at the checksums, and a damaged number is still a number.</summary>
    private static void Verify(ZipArchiveEntry entry)
    {
        using Stream stream = entry.Open();
        var sum = new Crc32();
        sum.Append(stream);
        if (sum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw new InvalidDataException();
    }
}
