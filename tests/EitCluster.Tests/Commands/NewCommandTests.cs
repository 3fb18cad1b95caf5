using System.Text.RegularExpressions;
using EitCluster.Coordinator.Commands;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;

namespace EitCluster.Tests.Commands;

public class NewCommandTests
{
    [Fact]
    public void Every_example_is_built_in_and_its_comments_change_nothing()
    {
        string[] files = Directory.GetFiles(Path.Combine(Repository.Root, "examples"), "*.toml");

        Assert.Equal(files.Select(Path.GetFileNameWithoutExtension).Order(), NewCommand.Examples);
        Assert.All(NewCommand.Examples, name => Assert.Equal(
            StudyWriter.Text(StudyReader.Read(Repository.Example(name))),
                StudyWriter.Text(Read(NewCommand.Text(name)))));
    }

    [Fact]
    public void Every_key_that_is_commented_out_can_be_uncommented()
    {
        foreach (string name in NewCommand.Examples)
        {
            Study study = Read(Regex.Replace(NewCommand.Text(name), @"(?m)^# (\[\w+\]$|\w+ = )", "$1"));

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

    [Fact]
    public async Task An_example_brings_its_mesh_and_needs_no_Gmsh()
    {
        using var folder = new ScratchFolder();
        using Command made = await Command.Eit("new", folder["a.toml"], "--from", "own-mesh").ExitsWith(ExitCode.Done);
        using Command check = await Command.Product(
            "eit",
            ["check", folder["a.toml"]],
            start => start.Environment["EIT_GMSH"] = folder["no-gmsh"]).ExitsWith(ExitCode.Done);

        folder.Write("own-mesh.msh", "mine");
        using Command refused =
            await Command.Eit("new", folder["b.toml"], "--from", "own-mesh").ExitsWith(ExitCode.BadInput);

        Assert.Equal("mine", File.ReadAllText(folder["own-mesh.msh"]));
    }

    private static Study Read(string text)
    {
        using var folder = new ScratchFolder();
        ExampleMeshes.WriteBeside(folder["study.toml"], text);
        return StudyReader.Read(folder.Write("study.toml", text));
    }
}
