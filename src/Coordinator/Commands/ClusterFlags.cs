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

    public void AddTo(Command command)
    {
        command.Options.Add(fresh);
        node.AddTo(command);
        command.Options.Add(minWorkers);
    }

    public ClusterOptions Read(ParseResult parsed)
    {
        var options = new ClusterOptions
        {
            Threads = node.Threads(parsed, fewest: 0),
            Fresh = parsed.GetValue(fresh),
            MinWorkers = parsed.GetValue(minWorkers) ?? 0,
            Network = node.Network(parsed),
        };
        if (options.MinWorkers is < 0 or int.MaxValue)
            throw new InputException($"--min-workers must be a number of workers, got {options.MinWorkers}.");
        string? needsWorkers = options switch
        {
            { Network.Listen: not null } => null,
            { Threads: 0 } => "--threads 0",
            { MinWorkers: > 0 } => "--min-workers",
            { Network.Advertise: not null } => "--advertise",
            { Network.Credentials: not null } => "--credentials",
            { Network.Insecure: true } => "--insecure",
            _ => null,
        };
        return needsWorkers is null
            ? options
            : throw new InputException($"{needsWorkers} needs workers. Add --listen HOST:PORT, or leave it out.");
    }
}
