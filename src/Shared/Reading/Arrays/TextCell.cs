using System.Globalization;

namespace EitCluster.Reading.Arrays;

internal enum CellKind : byte
{
    Empty,
    Text,

    /// <summary>A number with no decimal mark, or a word for a missing one.</summary>
    Plain,
    DecimalPoint,
    DecimalComma,
}

/// <summary>One cell of a text table: where it stands in its line, and the number it holds, or NaN.</summary>
internal readonly record struct TextCell(Range Place, CellKind Kind, double Value)
{
    private const int LongestNumber = 400;

    private static readonly string[] WordsForMissing = ["nan", "-nan", "+nan", "-nan(ind)", "na", "n/a", "#n/a"];

    public bool IsNumber => Kind >= CellKind.Plain;

    public static TextCell Parse(ReadOnlySpan<char> line, Range place)
    {
        // Brackets are left by printing an array.
        ReadOnlySpan<char> text = line[place].Trim().Trim("\"'[]").Trim();
        if (text.IsEmpty)
            return new TextCell(place, CellKind.Empty, double.NaN);
        if (Number(text) is { } value)
        {
            CellKind kind = text.Contains(',') ? CellKind.DecimalComma
                : text.Contains('.') ? CellKind.DecimalPoint
                : CellKind.Plain;
            return new TextCell(place, kind, value);
        }

        foreach (string word in WordsForMissing)
        {
            if (text.Equals(word, StringComparison.OrdinalIgnoreCase))
                return new TextCell(place, CellKind.Plain, double.NaN);
        }

        return new TextCell(place, CellKind.Text, double.NaN);
    }

    private static double? Number(ReadOnlySpan<char> text)
    {
        if (text.Length > LongestNumber || text[^1] == ',' || text[0] == ',')
            return null;
        Span<char> plain = stackalloc char[text.Length + 1];
        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            // Fortran drops the letter before an exponent of three digits: 0.1234-100.
            if (i > 0 && text[(i - 1)..] is [>= '0' and <= '9', '+' or '-', _, _, _] && text.Contains('.'))
                plain[length++] = 'e';
            plain[length++] = text[i] switch { ',' => '.', 'D' or 'd' => 'e', '−' or '–' => '-', var c => c };
        }

        return double.TryParse(plain[..length], NumberStyles.Float, null, out double value) ? value : null;
    }
}
