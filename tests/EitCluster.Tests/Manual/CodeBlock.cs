using System.CommandLine.Parsing;
using System.Text.RegularExpressions;

namespace EitCluster.Tests.Manual;

/// <summary>A fenced block of the README or of a page under <c>docs/</c>.</summary>
internal sealed record CodeBlock(string Page, int Line, string Language, string Text)
{
    /// <summary>The README first, since the other pages go on from its run.</summary>
    public static string[] Pages { get; } =
    [
        "README.md",
        .. Directory.GetFiles(Path.Combine(Repository.Root, "docs"), "*.md")
            .Select(page => "docs/" + Path.GetFileName(page))
            .Order(),
    ];

    public static IEnumerable<CodeBlock> All => Pages.SelectMany(Of);

    /// <summary>The name that a first line such as <c># mine.toml</c> gives to the block.</summary>
    public string? FileName => Regex.Match(Text, @"^# (\S+\.\w+)\n") is { Success: true } m ? m.Groups[1].Value : null;

    /// <summary>The calls of either command, installed or through <c>dotnet run</c>, as words.</summary>
    public IEnumerable<string[]> Calls =>
        from line in Language == "sh" ? Text.Replace("\\\n", "").Split('\n') : []
        let call = Regex.Replace(line, @"^dotnet run .*src/Coordinator.*? -- ", "eit ")
        where Regex.IsMatch(call, "^eit(-worker)? ")
        select CommandLineParser.SplitCommandLine(Regex.Replace(call, @"\s+[#&|>].*", "")).ToArray();

    public static string Read(string page) => File.ReadAllText(Path.Combine(Repository.Root, page));

    public static IEnumerable<CodeBlock> Of(string page)
    {
        string text = Read(page);
        return Regex.Matches(text, @"(?ms)^```(\w*)\n(.*?)^```").Select(block => new CodeBlock(
            page, 1 + text.AsSpan(0, block.Index).Count('\n'), block.Groups[1].Value, block.Groups[2].Value));
    }

    public override string ToString() => $"{Page}:{Line}";
}
