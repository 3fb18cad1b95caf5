using System.CommandLine;
using System.Text.RegularExpressions;
using EitCluster.Reading;
using EitCluster.Reading.StudyFiles;
using EitCluster.Tests.Studies;

namespace EitCluster.Tests.Manual;

/// <summary>What can be checked by reading the manual. <see cref="WalkthroughTests"/> runs it.</summary>
public class ManualTests
{
    [Fact]
    public void Every_command_parses()
    {
        string[][] calls = [.. CodeBlock.All.SelectMany(block => block.Calls)];

        Assert.NotEmpty(calls);
        Assert.All(calls, call =>
        {
            RootCommand program = call[0] == "eit"
                ? EitCluster.Coordinator.Program.Root()
                : EitCluster.Worker.Program.CreateCommand();
            Assert.Empty(program.Parse(call[1..]).Errors);
        });
    }

    [Fact]
    public void Every_study_and_measurement_file_is_accepted()
    {
        using var folder = new ScratchFolder();
        folder.Write("array.csv", "1.5,2\n3,4\n");
        CodeBlock[] blocks = [.. CodeBlock.All.Where(block => block.Language == "toml")];

        Assert.NotEmpty(blocks);
        Assert.All(blocks, block =>
        {
            string text = Regex.Replace(block.Text, @"""[^""\n]+\.(mat|npy|csv)(:\w+)?""", "\"array.csv\"");
            if (text.Contains("[data]"))
                MeasurementFile.Read(folder.Write("block.toml", text));
            else
                StudyReader.Read(folder.Write("block.toml", text.Contains("[[pixel]]") ? text : text + StudyText.Disk));
        });
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_the_README_leads_to_every_page()
    {
        static IEnumerable<string> Links(string page) =>
            from Match link in Regex.Matches(CodeBlock.Read(page), @"\]\((?!https?:)([^)#\s]+)")
            select Path.GetFullPath(Path.Combine(Repository.Root, page, "..", link.Groups[1].Value));

        Assert.All(CodeBlock.Pages.SelectMany(Links), path => Assert.True(Path.Exists(path), path));
        Assert.All(CodeBlock.Pages[1..], page => Assert.Contains($"]({page})", CodeBlock.Read("README.md")));
    }
}
