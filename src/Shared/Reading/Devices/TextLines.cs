using System.Text;
using EitCluster.Reading.Arrays;

namespace EitCluster.Reading.Devices;

/// <summary>The short lines of an instrument's text file, and the numbers on them.</summary>
internal sealed class TextLines(Stream file, string path)
{
    private const int Longest = 1 << 16;

    private readonly TextReader reader = DecodedText.Reader(file);
    private readonly StringBuilder line = new();
    private int number;

    public string Path => path;

    /// <summary>Whether the last line ran into the end of the file, with no line break.</summary>
    public bool IsUnfinished { get; private set; }

    /// <summary>Null at the end.</summary>
    public string? Next()
    {
        int c;
        for (line.Clear(),
            number++; (c = reader.Read()) is > 0 and not ('\n' or '\r' or '\u001A'); line.Append((char)c))
        {
            if (line.Length == Longest)
                throw Fault("the line is too long.");
        }

        if (c == '\r' && reader.Peek() == '\n')
            reader.Read();
        IsUnfinished = c is not ('\n' or '\r');
        return IsUnfinished && line.Length == 0 ? null : line.ToString().Trim();
    }

    public string? NextFilled()
    {
        string? next;
        do
            next = Next();
        while (next == "");
        return next;
    }

    /// <summary>Null if anything on the line is no number.</summary>
    public static double[]? Numbers(string text, string separators = " \t;")
    {
        TextCell[] cells = [.. text.Split(separators.ToCharArray(), StringSplitOptions.RemoveEmptyEntries)
            .Select(cell => TextCell.Parse(cell))];
        return cells.All(cell => cell.IsNumber) ? [.. cells.Select(cell => cell.Value)] : null;
    }

    public InputException Fault(string cause) => new($"{path}:{number}: {cause}");
}
