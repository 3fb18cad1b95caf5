using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace EitCluster.Tests;

public class NoticesTests
{
    [Fact]
    public void The_notices_name_every_library_that_is_shipped_and_no_other()
    {
        string dependencies = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "eit.deps.json"));
        string[] shipped =
        [
            .. from library in JsonNode.Parse(dependencies)["libraries"].AsObject()
               where (string)library.Value["type"] == "package"
               select library.Key.Split('/')[0],
        ];
        string notices = File.ReadAllText(Path.Combine(Repository.Root, "THIRD-PARTY-NOTICES.md"));
        string[] named = [.. Regex.Matches(notices, @"(?m)(?<=^\|[^|]*)`([\w.*-]+)`").Select(m => m.Groups[1].Value)];
        bool Covers(string name, string library) => Regex.IsMatch(library, $"^{name.Replace("*", ".+")}$");

        Assert.All(shipped, library => Assert.Contains(named, name => Covers(name, library)));
        Assert.All(named, name => Assert.Contains(shipped, library => Covers(name, library)));
    }
}
