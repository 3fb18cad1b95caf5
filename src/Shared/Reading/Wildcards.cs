using System.Text.RegularExpressions;

namespace EitCluster.Reading;

/// <summary>Expands <c>*</c> and <c>?</c> in any part of a path, in natural order: 2 before 10.</summary>
internal static partial class Wildcards
{
    private static readonly EnumerationOptions Visible = new() { MatchCasing = MatchCasing.CaseInsensitive };

    public static bool AreIn(string path) => path.AsSpan().ContainsAny('*', '?') && !Path.Exists(path);

    public static string[] Expand(string pattern) =>
        Matches(pattern, files: true).ToArray() is [_, ..] found
            ? found
            : throw new InputException($"{pattern}: no file matches.");

    private static IEnumerable<string> Matches(string pattern, bool files)
    {
        if (!AreIn(pattern))
            return (files ? File.Exists(pattern) : pattern == "" || Directory.Exists(pattern)) ? [pattern] : [];
        return from folder in Matches(Path.GetDirectoryName(pattern) ?? "", files: false)
               let directory = new DirectoryInfo(folder == "" ? "." : folder)
               from entry in directory.EnumerateFileSystemInfos(Path.GetFileName(pattern), Visible)
                   .Where(entry => entry is FileInfo == files)
                   .OrderBy(entry => Digits().Replace(entry.Name, run => run.Value.PadLeft(24, '0')),
                       StringComparer.OrdinalIgnoreCase)
                   .ThenBy(entry => entry.Name, StringComparer.Ordinal)
               select Path.Join(folder, entry.Name);
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
