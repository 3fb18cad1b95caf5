using System.Text.RegularExpressions;
using EitCluster.Shell;

namespace EitCluster.Reading.Toml;

/// <summary>Says what is wrong with a line that is not TOML, in terms of the slips that people make.</summary>
internal static class SyntaxFault
{
    // Some patterns take time quadratic in the length of the line.
    private const int Searched = 4096;

    private static readonly (string Pattern, string Advice)[] Slips =
    [
        ("^[^\"']*[“”„‘’]", "Use straight quotes (\"), not a word processor's curly ones."),
        ("[\u00A0\u2007\u2009\u202F\u200B\uFEFF]", "The line holds a no-break or invisible space. Type it again."),
        (@"[−–]\s*\d", "Use a hyphen (-) as the minus sign."),
        (@"=\s*[-+]?\d+,\d", "Write numbers with a decimal point and no thousands separator: 0.25, 33000."),
        (@"=\s*\d+ \d{3}", "Write numbers with no thousands separator: 33000 or 33_000."),
        ("\"[^\"]*\\\\", "A backslash in double quotes starts an escape. Use / in paths, or single quotes."),
        (@"[=\[,]\s*[-+]?(\.\d|\d+\.(\D|$))", "Put a digit on each side of a decimal point: 0.5, 2.0."),
        (@"=\s*\d{19,}", "Put a number this large in quotes."),
        (@"[=\[,]\s*[-+]?(?i:nan|inf|infinity)\s*([,\]}#]|$)", "Every number must be finite."),
        (@"=\s*[-+]?[\d.]+\s*%", "Write a share as a fraction: 0.1% is 1e-3."),
        (@"[=\[,]\s*[-+]?[\d.]+\s*([*/^×]|[dD][-+]?\d)", "Write the number itself, such as 4096 or 1e-6."),
        (@"\[\s*[-+]?[\d.]+[\s;]+[-+]?\d", "Separate the numbers of a list with commas: [0.35, 0.2]."),
        (@"=\s*[-+]?[\d.]+\s*(°|deg|[cm]?m|m?S/c?m)", "Write the number with no unit."),
        (@"=\s*\(", "Use square brackets: [0.35, 0.2]."),
        (@"=\s*[A-Za-z]", "Put words in quotes, as in shape = \"disk\"."),
        (@"^[-+]?\d[-+.\deE]*[,;\s]+[-+]?\d", "This is a row of numbers. A matrix goes to \"eit detect\"."),
        ("^```", "Remove the Markdown fence."),
        (@"^(;|//|%)", "Start a comment with #."),
        (@"^\w+\s*:", "Join a key and its value with =."),
    ];

    public static InputException Explain(string source, string text, int line, string parserMessage)
    {
        if (parserMessage.Contains("maximum depth", StringComparison.OrdinalIgnoreCase))
            return TooDeep(source, line);
        string content = text.Split('\n').ElementAtOrDefault(line - 1)?.Trim(' ', '\t') ?? "";
        string advice = Slips.FirstOrDefault(slip => Regex.IsMatch(content.Shortened(Searched), slip.Pattern)).Advice
            ?? parserMessage.TrimEnd('.').Shortened(160) + ".";
        string quote = content.Length == 0 ? "" : $": {content.Shortened()}";
        return new InputException($"{source}:{line}: this is not valid TOML{quote}. {advice}");
    }

    public static InputException TooDeep(string source, int line) =>
        new($"{source}:{line}: the nesting is deeper than the limit of {Limits.TomlNesting} levels.");
}
