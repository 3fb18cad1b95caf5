using System.Diagnostics;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;
using EitCluster.Tests.Stored;

namespace EitCluster.Tests.Manual;

/// <summary>Does what the manual says, block by block, in a folder that has the examples.</summary>
public sealed class WalkthroughTests : IDisposable
{
    // The commands are the manual's own, but on smaller studies than a reader's.
    private const int MostNodes = 2_000, MostSamples = 64, MostGrid = 32;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [NumPyFact]
    public async Task The_commands_and_Python_snippets_run_in_the_order_of_the_pages()
    {
        Directory.CreateDirectory(folder["examples/paper"]);
        foreach (string example in Directory.GetFiles(
            Path.Combine(Repository.Root, "examples"), "*", SearchOption.AllDirectories))
            File.Copy(example, folder[Path.GetRelativePath(Repository.Root, example)]);

        foreach (CodeBlock block in CodeBlock.All)
        {
            if (block.FileName is { } name)
                folder.Write(name, block.Text);
            if (block is { Language: "python", FileName: null })
                await Succeeds(block, new Command(NumPyFactAttribute.Python, ["-c", block.Text], Here));

            // The cluster's tests start the processes that wait for each other.
            foreach (string[] call in block.Calls.Where(call => call[0] == "eit" && !call.Contains("--listen")))
                await Succeeds(block, Command.Product("eit", Prepared(call[1..]), Here));
        }

        Assert.NotEmpty(Directory.GetFiles(folder.Root, "report.html", SearchOption.AllDirectories));
    }

    private static async Task Succeeds(CodeBlock block, Command command)
    {
        using (command)
        {
            if (await Record.ExceptionAsync(() => command.ExitsWith(ExitCode.Done)) is { } failure)
                Assert.Fail($"{block}: {failure.Message}");
        }
    }

    private void Here(ProcessStartInfo start) => start.WorkingDirectory = folder.Root;

    private string[] Prepared(string[] words)
    {
        switch (words)
        {
            case ["new", var study, ..]:
                File.Delete(folder[study]);
                break;
            case ["run" or "check", var study, ..] when File.Exists(folder[study]):
                Shrink(folder[study]);
                break;
            case ["detect", var input, ..] when input.EndsWith(".toml", StringComparison.Ordinal):
                words[1] = Format1Tests.Stored("tank.toml");
                break;
            case ["detect", var input, ..] when !input.Contains('/'):
                words[1] = Path.Combine(Repository.Root, "tests", "EitCluster.Tests", "Reference", "one-disk.csv");
                break;
        }

        return [.. words.Select((word, i) => i > 0 && words[i - 1] == "--samples" ? $"{2 * MostSamples}" : word)];
    }

    private static void Shrink(string path)
    {
        Study study = StudyReader.Read(path);
        File.WriteAllText(path, StudyWriter.Text(study with
        {
            MeshNodes = MostNodes,
            MeshTolerance = null,
            Sampling = study.Sampling with { Samples = MostSamples },
            Detection = study.Detection with { Grid = MostGrid },
        }));
    }
}
