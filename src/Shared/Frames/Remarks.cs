using System.Collections;
using System.Text.RegularExpressions;

namespace EitCluster.Frames;

/// <summary>
/// Warnings about a measurement file, in the order given. What a thousand files have in common is said of the first
/// few, and then counted.
/// </summary>
internal sealed partial class Remarks : IEnumerable<string>
{
    private const int MostAlike = 4;

    private readonly List<(string Text, string Kind)> shown = [];
    private readonly Dictionary<string, int> counts = [];

    public void Add(string text)
    {
        // Files that a wildcard names differ only in their names, which come first.
        string kind = Source().Replace(text, "");
        if (!shown.Contains((text, kind)) && (counts[kind] = counts.GetValueOrDefault(kind) + 1) <= MostAlike)
            shown.Add((text, kind));
    }

    public IEnumerator<string> GetEnumerator() => shown.Select((each, k) =>
        counts[each.Kind] > MostAlike && shown.FindLastIndex(other => other.Kind == each.Kind) == k
            ? $"{each.Text} The same holds for {counts[each.Kind] - MostAlike:N0} more."
            : each.Text).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    [GeneratedRegex(@"^.*:\d+: .*?\.\w+\S*(?= )")]
    private static partial Regex Source();
}
