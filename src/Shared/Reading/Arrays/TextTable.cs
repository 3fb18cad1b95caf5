using System.Text.RegularExpressions;
using EitCluster.Imaging;

namespace EitCluster.Reading.Arrays;

/// <summary>Cuts text into rows and cells, by whichever separator it uses.</summary>
internal static partial class TextTable
{
    private const int SampledLines = 40;
    private const int SampledCharacters = 4096;

    // In order of preference: a comma may be a decimal mark, and spaces may pad any of the others.
    private static readonly char[] Separators = ['\t', ';', '|', ',', TextRow.Spaces];

    /// <summary>The rows that hold anything. Blank lines and comments are left out.</summary>
    public static (List<TextRow> Rows, char Separator) Split(string text, string source)
    {
        if (CellsAtMost(text) > Limits.ArrayValues)
            throw NumericArray.TooLarge(source);
        if (text.AsSpan().Count("\n# name: ") > 1)
            throw new InputException($"{source}: this Octave text file holds several variables. Save it with -v7.");

        List<(int Number, ReadOnlyMemory<char> Text)> lines = [];
        int number = 0;
        foreach (Range line in text.AsSpan().Split('\n'))
        {
            number++;
            if (!BlankOrComment().IsMatch(text.AsSpan(line)))
                lines.Add((number, text.AsMemory(line)));
        }

        char separator =
            ChooseSeparator([.. lines.Take(SampledLines).Union(lines.TakeLast(SampledLines)).Select(l => l.Text)]);
        List<TextRow> rows = Rows(separator);
        if (separator == ',' && IsOneColumnOfDecimals(rows, source))
            rows = Rows(separator = ';');
        return (rows, separator);

        List<TextRow> Rows(char at) =>
            [.. lines.Select(l => TextRow.Split(l.Number, l.Text, at)).Where(row => row.Numbers + row.Words > 0)];
    }

    private static int CellsAtMost(string text)
    {
        int count = 0;
        for (int i = 1; i < text.Length; i++)
        {
            bool startsGap = char.IsWhiteSpace(text[i]) && !char.IsWhiteSpace(text[i - 1]);
            if (startsGap || text[i] is ',' or ';' or '|' or '\t' or '\n')
                count++;
        }

        return count;
    }

    /// <summary>The right separator sets numbers side by side; a wrong one leaves them in lumps of text.</summary>
    private static char ChooseSeparator(ReadOnlyMemory<char>[] lines)
    {
        int Score(char separator) => lines.Sum(
            line => TextRow.Split(0, line[..Math.Min(line.Length, SampledCharacters)], separator).LongestRun());
        int[] scores = [.. Separators.Select(Score)];
        return Separators.Where((_, i) => 2 * scores[i] > scores.Max()).FirstOrDefault(',');
    }

    /// <summary>The line 3,14 is one number or two. Its second part can tell: 05 and 5E-3 are no columns.</summary>
    private static bool IsOneColumnOfDecimals(List<TextRow> rows, string source)
    {
        TextRow[] numeric = [.. rows.Where(row => row.Words == 0)];
        if (numeric.Length <= 2 || !numeric.All(row => WholeOrDecimal().IsMatch(row.Text.Span)))
            return false;
        return numeric.Any(row => row.Cells.Length == 1 || SurelyDecimal().IsMatch(row.Text.Span))
            ? true
            : throw new InputException(
                $"{source}:{numeric[0].Line}: \"{numeric[0].Text}\" could be two numbers, or one with a decimal comma. "
                + "Use decimal points, or separate columns with semicolons.");
    }

    // A spreadsheet's errors, such as #N/A and #DIV/0!, are cells and not comments.
    [GeneratedRegex(@"^\s*($|%|//|#(?!N/A|[A-Z/0]+[!?]))")]
    private static partial Regex BlankOrComment();

    [GeneratedRegex(@"^\s*([-+]?\d+(,\d+)?([eEdD][-+]?\d+)?|NaN|nan)\s*$")]
    private static partial Regex WholeOrDecimal();

    [GeneratedRegex(@"^\s*-0,|,0\d|,\d+[eEdD]|,\d{7}")]
    private static partial Regex SurelyDecimal();
}
