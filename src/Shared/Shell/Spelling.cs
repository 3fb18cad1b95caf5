namespace EitCluster.Shell;

/// <summary>Finds the word that a misspelt one was meant to be.</summary>
internal static class Spelling
{
    /// <summary>"Did you mean …?" if one of the words is near, and otherwise the list of them.</summary>
    public static string Advice(string typed, IReadOnlyCollection<string> words)
    {
        const int MostListed = 30;
        string lower = typed.Shortened().ToLowerInvariant();
        int Distance(string word) => EditDistance(lower, word.Shortened().ToLowerInvariant());
        return words.MinBy(Distance) is { } near && Distance(near) <= (near.Length + 3) / 4
            ? $"Did you mean \"{near}\"?"
            : $"Choose from: {string.Join(", ", words.Take(MostListed))}{(words.Count > MostListed ? ", …" : ".")}";
    }

    /// <summary>Whether two keywords differ only in case and punctuation: "Monte Carlo", "monte-carlo".</summary>
    public static bool SameKeyword(string a, string b) => Letters(a).SequenceEqual(Letters(b));

    private static IEnumerable<char> Letters(string word) =>
        word.Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant);

    /// <summary>The fewest insertions, deletions, substitutions and swaps of neighbours that turn a into b.</summary>
    private static int EditDistance(string a, string b)
    {
        var d = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                d[i, j] = i == 0 || j == 0 ? i + j
                    : a[i - 1] == b[j - 1] ? d[i - 1, j - 1]
                    : Math.Min(Math.Min(d[i - 1, j], d[i, j - 1]), d[i - 1, j - 1]) + 1;
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    d[i, j] = Math.Min(d[i, j], d[i - 2, j - 2] + 1);
            }
        }

        return d[a.Length, b.Length];
    }
}
