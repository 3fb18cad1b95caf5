using EitCluster.Frames;
using EitCluster.Reading.Arrays;

namespace EitCluster.Reading.Devices;

/// <summary>
/// The way in for measured values: an instrument's own file, known by its contents, or else an array. No reader copies
/// any text of a header, since that is where a patient's details are.
/// </summary>
internal static class DeviceFile
{
    private const int HeadBytes = 4096;

    /// <param name="source">How later messages name it.</param>
    /// <param name="hertz">Of a file with several frequencies, the one wanted.</param>
    public static StoredArray Read(string path, string? variable, string source, double? hertz = null) =>
        DataFile.Read(path, stream => Decode(stream, path, variable, hertz)) with { Source = source };

    public static StoredArray Decode(Stream file, string path, string? variable = null, double? hertz = null)
    {
        byte[] head = file.Head(HeadBytes);
        string text = Start(file);
        StoredArray? recorded =
            DraegerReader.Recognises(head) ? DraegerReader.Read(file, path)
            : SwisstomReader.Recognises(head) ? SwisstomReader.Read(file, path)
            : SciospecReader.Recognises(text) ? SciospecReader.Read(new TextLines(file, path), hertz)
            : ManchesterReader.Recognises(text) ? ManchesterReader.Read(new TextLines(file, path))
            : !ArrayFile.IsBinaryArray(head) && GoeMfReader.Recognises(head) ? GoeMfReader.Read(file, path)
            : null;
        if (recorded is not null)
            return variable is null ? recorded : throw ArrayFile.NoVariables(path, variable);
        if (Path.GetExtension(path).ToLowerInvariant() is ".eit" or ".get" && !ArrayFile.IsBinaryArray(head)
            && text.Contains('\0'))
        {
            throw new InputException($"{path}: this is none of the instruments' files that eit knows: Sciospec version "
                + "2, Dräger format 51, Swisstom version 3 or Goe-MF II. Export its voltages as an array.");
        }

        NumericArray array = ArrayFile.Decode(file, path, variable, Expectation.Frames);
        return (ArrayFile.IsBinaryArray(head) ? null : Act3Reader.TryRead(array, path)) ?? new StoredArray(path, array);
    }

    /// <summary>The first characters, if it is text.</summary>
    public static string Start(Stream file)
    {
        char[] start = new char[HeadBytes];
        using TextReader text = DecodedText.Reader(file);
        string read = new(start, 0, text.ReadBlock(start));
        file.Position = 0;
        return read;
    }
}
