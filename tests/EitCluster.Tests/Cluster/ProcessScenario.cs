using System.Diagnostics;
using System.Text.Json.Nodes;
using EitCluster.Coordinator.Cluster;

namespace EitCluster.Tests.Cluster;

/// <summary>A test's own <c>eit</c> and <c>eit-worker</c> processes, which must end in a local run's bits.</summary>
public abstract class ProcessScenario(LocalRun local) : IDisposable
{
    protected const string Computing = "Computing samples";
    protected const int Killed = 128 + 9;

    private readonly List<Command> started = [];

    protected LocalRun Local => local;

    protected string Address { get; set; } = $"{Loopback.FreeAddress()}";

    protected string Checkpoint => Folder[CheckpointStore.NewestFile];

    /// <summary>Applied to each process as it starts.</summary>
    protected Action<ProcessStartInfo> Setting { get; set; }

    private protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        started.ForEach(process => process.Dispose());
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static JsonNode[] Workers(JsonNode sampling) => [.. sampling["workers"].AsArray()];

    protected static Action<ProcessStartInfo> Variable(string name, string value) =>
        start => start.Environment[name] = value;

    protected JsonNode Sampling() => JsonNode.Parse(File.ReadAllText(Folder["summary.json"]))["sampling"];

    /// <summary>The option that gives a process this test's credentials.</summary>
    protected string[] Tls()
    {
        if (!Directory.Exists(Folder["keys"]))
            EitCluster.Protocol.Credentials.Generate(Folder["keys"]);
        return ["--credentials", Folder["keys"]];
    }

    private protected async Task<JsonNode> EndsLikeTheLocalRun(Command eit)
    {
        await eit.ExitsWith(ExitCode.Done);
        Assert.Equal(local.Difference, await File.ReadAllBytesAsync(Folder["ntd_difference.npy"]));
        JsonNode sampling = Sampling();
        Assert.Equal(local.Samples, (long)sampling["resumed_from"] + Workers(sampling).Sum(w => (long)w["samples"]));
        return sampling;
    }

    private protected Command Run(params string[] more) =>
        Start(Command.Product("eit", ["run", local.Study, "--out", Folder.Root, .. more], Setting));

    private protected Command Coordinator(params string[] more) =>
        Run(["--listen", Address, "--threads", "0", .. more]);

    /// <summary>With one thread, unless the options say otherwise.</summary>
    private protected Command Worker(params string[] more)
    {
        string[] threads = more.Contains("--threads") ? [] : ["--threads", "1"];
        return Start(Command.Product("eit-worker", ["--join", Address, .. threads, .. more], Setting));
    }

    private protected Command Start(Command process)
    {
        started.Add(process);
        return process;
    }
}
