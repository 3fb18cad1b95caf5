using System.Text.Json.Nodes;

namespace EitCluster.Tests.Reports;

/// <summary>Keeps <c>docs/results.md</c> in step with what the commands write.</summary>
internal static class ResultsPage
{
    private static readonly string Text = File.ReadAllText(Path.Combine(Repository.Root, "docs", "results.md"));

    public static void AssertNames(IEnumerable<string> names) =>
        Assert.Equal([], names.Where(name => !Text.Contains($"`{name}`")));

    public static void AssertDescribes(string summary) =>
        AssertNames(Keys(JsonNode.Parse(File.ReadAllText(summary)), prefix: "", depth: 0));

    /// <summary>The page spells the first two levels as <c>section.key</c>, and deeper keys alone.</summary>
    private static IEnumerable<string> Keys(JsonNode node, string prefix, int depth) => node switch
    {
        JsonArray items => items.SelectMany(item => Keys(item, "", 2)),
        JsonObject members => members.SelectMany(member => depth == 0 && member.Value is JsonObject section
            ? Keys(section, member.Key.Replace("noisy_", "") + ".", 1)
            : Keys(member.Value, "", 2).Prepend(prefix + member.Key)),
        _ => [],
    };
}
