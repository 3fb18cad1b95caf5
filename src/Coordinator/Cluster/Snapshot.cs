using EitCluster.Sampling;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// A run at one moment: all that the progress display and the checkpoint need. It shares nothing mutable.
/// </summary>
internal sealed record Snapshot(
    long Samples,
    long Budget,
    bool MayStopEarly,
    ErrorRecord? Error,
    IReadOnlyList<WorkerTally> Workers,
    int WorkersAwaited,
    SavedSamples Saved)
{
    /// <summary>Units merged in this run: there is something new to save whenever this has grown.</summary>
    public long Units => Workers.Sum(worker => worker.Units);

    public static Snapshot Of(WorkLedger ledger)
    {
        Frontier frontier = ledger.Frontier;
        return new Snapshot(
            frontier.Samples,
            frontier.LaneLength * frontier.Plan.Replicates,
            frontier.Plan.Settings.Tolerance is not null,
            frontier.History is [.., var latest] ? latest : null,
            ledger.Tallies,
            ledger.WorkersAwaited,
            frontier.Save());
    }
}

/// <summary>What sampling found, and how it went.</summary>
/// <param name="History">The error at each power-of-two sample count, and at the last.</param>
/// <param name="ToleranceMet">Null without a tolerance; false when the budget ended first.</param>
/// <param name="ResumedFrom">Samples taken from a checkpoint.</param>
/// <param name="Seconds">Wall time from the first unit sent to the last merged.</param>
internal sealed record SamplingOutcome(
    SamplingPlan Plan,
    Estimate Estimate,
    IReadOnlyList<ErrorRecord> History,
    bool? ToleranceMet,
    long ResumedFrom,
    double Seconds,
    IReadOnlyList<WorkerTally> Workers)
{
    /// <summary>How often the cluster's failure detector marked a node unreachable.</summary>
    public int Unreachable { get; init; }

    public static SamplingOutcome Of(WorkLedger ledger, double seconds)
    {
        Frontier frontier = ledger.Frontier;
        Estimate estimate = frontier.Estimate();
        ErrorRecord last = estimate.Error;
        return new SamplingOutcome(
            frontier.Plan,
            estimate,
            [.. frontier.History.Where(error => error.Samples < last.Samples), last],
            frontier.Plan.Settings.Tolerance is null ? null : frontier.MeetsTolerance(last),
            frontier.Resumed.Within(frontier.LaneLength) / frontier.Plan.Blocks.Count,
            seconds,
            ledger.Tallies);
    }
}
