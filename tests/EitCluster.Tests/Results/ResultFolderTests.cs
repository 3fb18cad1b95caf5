using EitCluster.Coordinator.Results;
using EitCluster.Tests.Stored;

namespace EitCluster.Tests.Results;

public class ResultFolderTests
{
    [Theory]
    [InlineData("studies/lesion.v2.toml", "lesion.v2")]
    [InlineData(".toml", ".toml")]
    [InlineData("...toml", "...toml")]
    public void The_default_is_a_folder_of_its_own_under_results(string input, string name) =>
        Assert.Equal(Path.Combine("results", name), ResultFolder.Choose(given: null, input));

    [Fact]
    public void Choosing_a_folder_leaves_no_trace()
    {
        using var folder = new ScratchFolder();

        Assert.Equal(folder["a/b"], ResultFolder.Choose(folder["a/b"], "L.csv"));
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    [Theory]
    [InlineData("run", "only-pixels.toml", "report.html", ".", "would overwrite")]
    [InlineData("detect", "tank.toml", "report.html", ".", "would be overwritten")]
    [InlineData("run", "only-pixels.toml", "notes", "notes/a", "notes is a file")]
    [InlineData("detect", "tank.toml", "notes", "notes/a", "notes is a file")]
    public async Task A_file_in_the_way_is_refused_and_kept(
        string command, string input, string file, string output, string cause)
    {
        using var folder = new ScratchFolder();
        folder.Write(file, "mine");

        using Command eit = await Command.Eit(command, Format1Tests.Stored(input), "--out", folder[output])
            .ExitsWith(ExitCode.BadInput);

        Assert.Contains(cause, eit.Errors);
        Assert.Equal(["mine"], Directory.GetFileSystemEntries(folder.Root).Select(File.ReadAllText));
    }
}
