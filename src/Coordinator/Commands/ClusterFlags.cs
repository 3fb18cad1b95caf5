using System.CommandLine;
using EitCluster.Protocol;
using EitCluster.Worker;

namespace EitCluster.Coordinator.Commands;

/// <summary>Where a run's samples are computed. None of this changes a bit of the result.</summary>
internal sealed record ClusterOptions
{
    /// <summary>Sampling threads in this process; 0 for a coordinator that only coordinates.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Whether to ignore the folder's checkpoint.</summary>
    public bool Fresh { get; init; }

    public int MinWorkers { get; init; }

    /// <summary>With nothing to listen on, the run opens no socket.</summary>
    public NetworkSettings Network { get; init; } = new();

    /// <summary>Where to serve the status page, if anywhere.</summary>
    public HostPort? Status { get; init; }
}

/// <summary>The options of <c>eit run</c> that make up its <see cref="ClusterOptions"/>.</summary>
internal sealed class ClusterFlags
{
    private readonly NodeFlags node = new(
        listenHelp: "Take workers at this address. Without it the run opens no socket.",
        threadsHelp: "Sampling threads in this process. Default: one per core; 0 only coordinates.");

    private readonly Option<bool> fresh = new("--fresh")
    {
        Description = "Start over, instead of resuming from the output folder's checkpoint.",
    };

    private readonly Option<int?> minWorkers = new("--min-workers")
    {
        HelpName = "N",
        Description = "Start sampling only when this many workers have joined.",
    };

    private readonly Option<string> status = new("--status")
    {
        HelpName = "HOST:PORT",
        Description = "Serve a live page of the run's progress here, with /status.json and Prometheus /metrics.",
    };

    public void AddTo(Command command)
    {
        command.Options.Add(fresh);
        node.AddTo(command);
        command.Options.Add(minWorkers);
        command.Options.Add(status);
    }

    public ClusterOptions Read(ParseResult parsed)
    {
        var options = new ClusterOptions
        {
            Threads = node.Threads(parsed, fewest: 0),
            Fresh = parsed.GetValue(fresh),
            MinWorkers = parsed.GetValue(minWorkers) ?? 0,
            Network = node.Network(parsed),
            Status = parsed.GetValue(status) is { } address ? HostPort.Parse(status.Name, address) : null,
        };
        if (options.MinWorkers is < 0 or > Wire.MostWorkers)
            throw new InputException($"--min-workers must be from 0 to {Wire.MostWorkers}, got {options.MinWorkers}.");
        if (options.Status is { Port: > 0 } page && page == options.Network.Listen)
            throw new InputException($"--status {page} is where workers join. Give the page another port.");
        string? needsWorkers = options switch
        {
            { Network.Listen: not null } => null,
            { Threads: 0 } => "--threads 0",
            { MinWorkers: > 0 } => "--min-workers",
            { Network.Advertise: not null } => "--advertise",
            { Status: not null } => null,
            { Network.Credentials: not null } => "--credentials",
            { Network.Insecure: true } => "--insecure",
            _ => null,
        };
        return needsWorkers is null
            ? options
            : throw new InputException($"{needsWorkers} needs workers. Add --listen HOST:PORT, or leave it out.");
    }
}
