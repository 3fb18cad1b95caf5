using EitCluster.Protocol;

namespace EitCluster.Coordinator.Cluster;

/// <summary>What the reception knows of a run's workers, and the ledger does not.</summary>
/// <param name="Greetings">By name, the latest of every worker that was ever admitted.</param>
/// <param name="Preparing">The workers that are heard from, but have yet to ask for work.</param>
/// <param name="Unreachable">How often the cluster's failure detector marked a node unreachable.</param>
internal sealed record GuestBook(
    IReadOnlyDictionary<string, Hello> Greetings, IReadOnlySet<string> Preparing, int Unreachable)
{
    /// <summary>That of a run which takes no workers.</summary>
    public static GuestBook Empty { get; } = new(new Dictionary<string, Hello>(), new HashSet<string>(), 0);

    /// <summary>Adds the worker's processor and release. One that never said hello is this process.</summary>
    public WorkerTally Describe(WorkerTally worker) => Greetings.GetValueOrDefault(worker.Name) is { } hello
        ? worker with { Processor = hello.Processor, Release = hello.Release }
        : worker;
}
