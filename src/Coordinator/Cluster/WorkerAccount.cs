using EitCluster.Protocol;
using EitCluster.Sampling;

namespace EitCluster.Coordinator.Cluster;

/// <summary>What one worker has added to a run.</summary>
/// <param name="Samples">Those in the result. A sample whose blocks of currents were shared counts in part.</param>
/// <param name="Seconds">Computing time, summed over its threads.</param>
/// <param name="TimesLost">How often it fell silent without a goodbye.</param>
internal sealed record WorkerTally(string Name, int Threads, long Units, double Samples, double Seconds, int TimesLost)
{
    /// <summary>Its recent speed, with all its threads.</summary>
    public double SamplesPerSecond { get; init; }

    public bool IsPresent { get; init; }

    /// <summary>Whether it is absent without a goodbye.</summary>
    public bool IsLost { get; init; }

    /// <summary>Whether its latest unit failed.</summary>
    public bool IsFailing { get; init; }

    public string Processor { get; init; } = Wire.Processor;

    public string Release { get; init; } = Wire.Release;
}

/// <summary>The ledger's page for one worker. It outlives the worker's absences.</summary>
internal sealed class WorkerAccount(string name)
{
    private readonly SolveCount solves = new();
    private double seconds, recentSolves, recentSeconds;

    public string Name => name;

    /// <summary>The units that it holds, and the beat at which it last said so.</summary>
    public Dictionary<WorkUnit, long> Leases { get; } = [];

    public int Threads { get; set; }

    public bool IsPresent { get; set; }

    public bool IsLost { get; set; }

    public long HeardAt { get; set; }

    public long Units { get; private set; }

    public int FailuresInARow { get; set; }

    public int TimesLost { get; set; }

    /// <summary>Of one thread, weighted towards the latest units; 0 until one has been timed.</summary>
    public double SolvesPerSecond => recentSeconds > 0 ? recentSolves / recentSeconds : 0;

    public List<WorkUnit> NotRenewedSince(long beat) => [.. Leases.Keys.Where(unit => Leases[unit] < beat)];

    public void Credit(WorkUnit unit, double unitSeconds)
    {
        solves.Add(unit);
        Units++;
        FailuresInARow = 0;
        seconds += unitSeconds;
        (recentSolves, recentSeconds) = (recentSolves * 0.75 + unit.Count, recentSeconds * 0.75 + unitSeconds);
    }

    public WorkerTally Tally(Frontier frontier)
    {
        double blocks = frontier.Plan.Blocks.Count;
        return new WorkerTally(name, Threads, Units, solves.Within(frontier.LaneLength) / blocks, seconds, TimesLost)
        {
            SamplesPerSecond = SolvesPerSecond * Threads / blocks,
            IsPresent = IsPresent,
            IsLost = IsLost,
            IsFailing = FailuresInARow > 0,
        };
    }
}
