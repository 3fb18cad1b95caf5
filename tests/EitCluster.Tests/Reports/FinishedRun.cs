namespace EitCluster.Tests.Reports;

/// <summary>One small run of the real command, with noise, whose names all look like markup.</summary>
public sealed class FinishedRun : IAsyncLifetime
{
    public const string Title = "<script>alert(1)</script> & \"co\"", PixelName = "<img src=x>";

    internal ScratchFolder Scratch { get; } = new();

    public string Folder => Scratch["run"];

    public string this[string name] => Path.Combine(Folder, name);

    public async Task InitializeAsync()
    {
        string study = Scratch.Write("study.toml", $$"""
            title = '{{Title}}'
            mesh = { nodes = 3000 }
            currents = { frequencies = 12 }
            sampling = { samples = 256 }
            detection = { grid = 48, contrast = 1.5 }
            noise = { level = 1e-3 }

            [[pixel]]
            name = '{{PixelName}}'
            shape = "disk"
            center = [0.3, -0.2]
            radius = 0.3
            conductivity = { law = "uniform", min = 2, max = 6 }
            """);
        using var eit = Command.Eit("run", study, "--out", Folder, "--threads", "1");
        await eit.ExitsWith(ExitCode.Done);
    }

    public Task DisposeAsync()
    {
        Scratch.Dispose();
        return Task.CompletedTask;
    }
}
