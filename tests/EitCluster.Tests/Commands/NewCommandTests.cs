using System.Text.RegularExpressions;
using EitCluster.Coordinator.Commands;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;
using EitCluster.Tests.Studies;

namespace EitCluster.Tests.Commands;

public class NewCommandTests
{
    [Fact]
    public void Every_example_is_built_in_and_its_comments_change_nothing()
    {
        string[] files = Directory.GetFiles(Path.Combine(Repository.Root, "examples"), "*.toml");

        Assert.Equal(files.Select(Path.GetFileNameWithoutExtension).Order(), NewCommand.Examples);
        foreach (string name in NewCommand.Examples)
            StudyText.AssertSame(StudyReader.Read(Repository.Example(name)), StudyText.Read(NewCommand.Text(name)));
    }

    [Fact]
    public void Every_key_that_is_commented_out_can_be_uncommented()
    {
        foreach (string name in NewCommand.Examples)
        {
            Study study = StudyText.Read(Regex.Replace(NewCommand.Text(name), @"(?m)^# (\[\w+\]$|\w+ = )", "$1"));

            Assert.NotNull(study.Electrodes);
            Assert.NotNull(study.Sampling.Tolerance);
        }
    }

    [Fact]
    public async Task A_new_study_never_replaces_a_file()
    {
        using var folder = new ScratchFolder();
        string path = folder["studies/mine.toml"];

        using Command first = await Command.Eit("new", path, "--from", "L-Shape").ExitsWith(ExitCode.Done);
        using Command second = await Command.Eit("new", path).ExitsWith(ExitCode.BadInput);

        Assert.Contains("exists already", second.Errors);
        Assert.Equal(NewCommand.Text("l-shape"), File.ReadAllText(path));
    }
}
