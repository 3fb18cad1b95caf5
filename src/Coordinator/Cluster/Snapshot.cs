using EitCluster.Sampling;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// A run at one moment: all that the progress display, the status and the checkpoint need. It shares nothing mutable.
/// </summary>
internal sealed record Snapshot(
    long Samples,
    long Budget,
    double? Tolerance,
    IReadOnlyList<ErrorRecord> History,
    IReadOnlyList<WorkerTally> Workers,
    int WorkersAwaited,
    SavedSamples Saved)
{
    /// <summary>Units merged in this run: there is something new to save whenever this has grown.</summary>
    public long Units => Workers.Sum(worker => worker.Units);

    public ErrorRecord? Error => History is [.., var latest] ? latest : null;

    public double SamplesPerSecond => Workers.Where(worker => worker.IsPresent).Sum(worker => worker.SamplesPerSecond);

    /// <summary>
    /// The budget, or the doubling that will meet the tolerance if the error goes on falling as it has of late.
    /// </summary>
    public long ExpectedSamples
    {
        get
        {
            if (Tolerance is not { } tolerance || Error is not { RelativeInterval: > 0 } latest)
                return Budget;
            int doublings = Math.Min(4, History.Count - 1);
            double fall = Math.Log2(History[^(doublings + 1)].RelativeInterval / latest.RelativeInterval);
            double rate = doublings > 0 && fall > 0 ? Math.Clamp(fall / doublings, 0.5, 1) : 0.5;
            double more = Math.Max(0, Math.Ceiling(Math.Log2(latest.RelativeInterval / tolerance) / rate));
            return (long)Math.Min(Budget, Math.Max(Samples, latest.Samples * Math.Pow(2, more)));
        }
    }

    /// <summary>Null until there is a speed, and an error to hold against the tolerance.</summary>
    public double? SecondsLeft =>
        Samples >= Budget ? 0
        : SamplesPerSecond > 0 && (Tolerance is null || Error is not null)
            ? (ExpectedSamples - Samples) / SamplesPerSecond
        : null;

    public static Snapshot Of(WorkLedger ledger)
    {
        Frontier frontier = ledger.Frontier;
        return new Snapshot(
            frontier.Samples,
            frontier.LaneLength * frontier.Plan.Replicates,
            frontier.Plan.Settings.Tolerance,
            frontier.History,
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

    public SamplingOutcome With(GuestBook guests) =>
        this with { Unreachable = guests.Unreachable, Workers = [.. Workers.Select(guests.Describe)] };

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
