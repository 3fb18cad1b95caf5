using System.Text;

namespace EitCluster.Shell;

/// <summary>Keeps users' titles, names and paths from steering a terminal or forging a line of a log.</summary>
internal static class TerminalText
{
    /// <summary>The text on one line, with control codes and direction overrides spelt out as <c>\u001B</c>.</summary>
    public static string Printable(this string text)
    {
        if (!text.Any(IsControl))
            return text;
        var printable = new StringBuilder();
        foreach (char c in text)
            _ = IsControl(c) ? printable.Append($"\\u{(int)c:X4}") : printable.Append(c);
        return printable.ToString();
    }

    /// <summary>Enough of the text to know it by in a message.</summary>
    public static string Shortened(this string text, int most = 80) => text.Length <= most ? text : text[..most] + "…";

    private static bool IsControl(char c) =>
        char.IsControl(c) || c is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069');
}
