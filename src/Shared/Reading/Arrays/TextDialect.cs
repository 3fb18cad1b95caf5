using System.Text.RegularExpressions;

namespace EitCluster.Reading.Arrays;

/// <summary>How a text table is punctuated, as its first lines show.</summary>
/// <param name="IsMatlab">A semicolon ends a row, and three points continue one.</param>
internal sealed partial record TextDialect(char Separator, bool IsMatlab = false)
{
    /// <summary>The separator that stands for any run of white space.</summary>
    public const char Spaces = ' ';

    private const int SampledLines = 40, SampledCharacters = 4096;

    // In order of preference: a comma may be a decimal mark, and spaces may pad any of the others.
    private static readonly char[] Separators = ['\t', ';', '|', ',', Spaces];

    /// <summary>The dialect, and the text without the <c>L =</c> of an assignment.</summary>
    public static (TextDialect Dialect, string Start) Of(string start, string source, Expectation expected)
    {
        Group assignment = Assignment().Match(start).Groups["name"];
        bool matlab = assignment.Success || Bracketed().IsMatch(start);
        start = start.Remove(assignment.Index, assignment.Length);
        string[] all = start.Split(['\n', '\r'], StringSplitOptions.RemoveEmptyEntries);
        string[] lines = [.. all.Take(SampledLines).Union(all.TakeLast(SampledLines))
            .Select(line => line[..Math.Min(line.Length, SampledCharacters)])];

        // The right separator sets numbers side by side; a wrong one leaves them in lumps of text.
        TextDialect[] dialects =
            [.. Separators.Where(s => s != ';' || !matlab).Select(s => new TextDialect(s, matlab))];
        int[] scores = [.. dialects.Select(dialect => dialect.Score(string.Join('\n', lines), source))];
        TextDialect best = dialects.Where((_, i) => 2 * scores[i] > scores.Max()).FirstOrDefault(new TextDialect(','));
        bool decimals = best.Separator == ',' && expected != Expectation.Pattern && IsOneColumnOfDecimals(all, source);
        return (decimals ? new TextDialect(';') : best, start);
    }

    /// <summary>The sum of each row's most numbers side by side. An empty cell does not part them.</summary>
    private int Score(string text, string source)
    {
        (var scanner, int score) = (new TextScanner(TextReader.Null, source, text, this), 0);
        while (scanner.NextRow())
        {
            (int longest, int run) = (0, 0);
            while (scanner.NextCell())
            {
                CellKind kind = TextCell.Parse(scanner.Cell).Kind;
                longest = Math.Max(longest, run = kind == CellKind.Text ? 0 : kind == CellKind.Empty ? run : run + 1);
            }

            score += longest;
        }

        return score;
    }

    /// <summary>The line 3,14 is one number or two. Its second part can tell: 05 and 5E-3 are no columns.</summary>
    private static bool IsOneColumnOfDecimals(string[] lines, string source)
    {
        string[] numeric = [.. lines.Where(line => OnlyNumbers().IsMatch(line))];
        if (numeric.Length <= 2 || !numeric.All(WholeOrDecimal().IsMatch))
            return false;

        // The numbers of the rows, as pandas writes them before a column of whole numbers.
        if (numeric.Length > 4 && ((int[])[0, 1]).Any(first => numeric.Skip(1).SkipLast(1).Index()
            .All(row => row.Item.StartsWith($"{row.Index + 1 + first},", StringComparison.Ordinal))))
        {
            return false;
        }

        return numeric.Any(line => !line.Contains(',') || SurelyDecimal().IsMatch(line))
            ? true
            : throw new InputException(
                $"{source}: \"{numeric[0]}\" could be two numbers, or one with a decimal comma. "
                + "Use decimal points, or separate columns with semicolons.");
    }

    [GeneratedRegex(@"\A(\s*[%#].*\n)*\s*(?<name>[A-Za-z][\w.]* *= *)(\.\.\.\s*)?\[", RegexOptions.NonBacktracking)]
    private static partial Regex Assignment();

    [GeneratedRegex(@"\A\s*\[[^\]]*;", RegexOptions.NonBacktracking)]
    private static partial Regex Bracketed();

    [GeneratedRegex(@"^\s*([-+.\d][-+.,\d\seEdD]*|NaN|nan)\s*$", RegexOptions.NonBacktracking)]
    private static partial Regex OnlyNumbers();

    [GeneratedRegex(@"^\s*([-+]?\d+(,\d+)?([eEdD][-+]?\d+)?|NaN|nan)\s*$")]
    private static partial Regex WholeOrDecimal();

    [GeneratedRegex(@"^\s*-0,|,0\d|,\d+[eEdD]|,\d{7}")]
    private static partial Regex SurelyDecimal();
}
