using EitCluster.Imaging;

namespace EitCluster.Reading.Arrays;

/// <summary>One line of a text table, cut into cells.</summary>
internal sealed record TextRow(int Line, ReadOnlyMemory<char> Text, TextCell[] Cells)
{
    /// <summary>The separator that stands for any run of white space.</summary>
    public const char Spaces = ' ';

    public int Numbers { get; } = Cells.Count(cell => cell.IsNumber);

    public int Words { get; } = Cells.Count(cell => cell.Kind == CellKind.Text);

    public TextCell this[int column] =>
        column < Cells.Length ? Cells[column] : new(default, CellKind.Empty, double.NaN);

    /// <summary>A separator inside double quotes belongs to its cell.</summary>
    public static TextRow Split(int line, ReadOnlyMemory<char> text, char separator)
    {
        ReadOnlySpan<char> span = text.Span;
        List<TextCell> cells = [];
        bool quoted = false;
        for (int start = 0, i = 0; i <= span.Length; i++)
        {
            bool touching = separator == Spaces && FollowsExponent(span[start..], i - start);
            if (i < span.Length && !touching)
            {
                quoted ^= span[i] == '"';
                if (quoted || !(separator == Spaces ? char.IsWhiteSpace(span[i]) : span[i] == separator))
                    continue;
            }

            if (TextCell.Parse(span, start..i) is var cell && (separator != Spaces || cell.Kind != CellKind.Empty))
                cells.Add(cell);
            start = touching ? i : i + 1;
        }

        return new TextRow(line, text, [.. cells]);
    }

    /// <summary>The most numbers that stand side by side.</summary>
    public int LongestRun()
    {
        (int longest, int run) = (0, 0);
        foreach (TextCell cell in Cells)
            longest = Math.Max(longest, run = cell.IsNumber ? run + 1 : 0);
        return longest;
    }

    public string Typed(int column) => Text[Cells[column].Place].Trim().ToString().Trim('"');

    /// <summary>In Fortran's fixed widths, a minus sign can take the space between two numbers.</summary>
    private static bool FollowsExponent(ReadOnlySpan<char> text, int at) =>
        at > 4 && text[(at - 4)..] is ['E' or 'D' or 'e' or 'd', '+' or '-', _, >= '0' and <= '9', '-', ..];
}
