using EitCluster.Sampling;
using Serilog;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// Decides who computes what, and sees that every sample is merged exactly once, whatever messages are lost, repeated
/// or late. A unit is open from when it is cut until its first sound result arrives, from anyone; an open unit is never
/// cut again, so a result for any other unit is a duplicate.
/// </summary>
/// <param name="workersToStart">No work is handed out until this many workers are present together.</param>
internal sealed class WorkLedger(Frontier frontier, UnitSizing sizing, int workersToStart = 0)
{
    /// <summary>A lease, or a worker, that goes unmentioned for more beats than this is given up.</summary>
    public const int LeaseBeats = 10;

    private const int FailuresAllowed = 2;

    /// <summary>One unit to compute and one in reserve, so that no thread waits for the network.</summary>
    private const int LeasesPerThread = 2;

    private readonly Backlog backlog = new(frontier.Gaps());
    private readonly Dictionary<string, WorkerAccount> accounts = [];
    private readonly OpenUnits open = new();

    private long beat;
    private int presentThreads;
    private bool started;

    public Frontier Frontier => frontier;

    /// <summary>Why the run cannot be finished.</summary>
    public string? Failure { get; private set; }

    public bool IsSettled => frontier.IsComplete || Failure is not null;

    /// <summary>How many more workers must come before the work starts.</summary>
    public int WorkersAwaited => started ? 0 : workersToStart - accounts.Values.Count(account => account.IsPresent);

    /// <summary>
    /// How far along the lanes work is handed out. With a tolerance, only one doubling is done on the chance that it
    /// will be needed; after that, idle workers help the stragglers that hold up the judgement.
    /// </summary>
    public long Horizon =>
        !started ? 0 : frontier.Plan.Settings.Tolerance is null ? long.MaxValue : 2 * frontier.NextPrefix;

    public IReadOnlyList<WorkerTally> Tallies => [.. accounts.Values.Select(account => account.Tally(frontier))];

    /// <summary>A worker's heartbeat: it is there, and still has these units.</summary>
    public void Renew(string worker, int threads, IEnumerable<WorkUnit> held)
    {
        if (!accounts.TryGetValue(worker, out WorkerAccount? account))
            accounts.Add(worker, account = new WorkerAccount(worker));
        presentThreads += threads - (account.IsPresent ? account.Threads : 0);
        (account.IsPresent, account.IsLost, account.Threads, account.HeardAt) = (true, false, threads, beat);
        started |= WorkersAwaited <= 0;
        foreach (WorkUnit unit in held.Where(account.Leases.ContainsKey))
            account.Leases[unit] = beat;
    }

    /// <summary>
    /// Tops up a worker: with others' lost units, then new ones, and at last with copies of stragglers.
    /// </summary>
    public List<WorkUnit> Assign(string worker)
    {
        List<WorkUnit> assigned = [];
        if (IsSettled || !accounts.TryGetValue(worker, out WorkerAccount? account) || !IsFit(account))
            return assigned;
        while (account.Leases.Count < LeasesPerThread * account.Threads
            && (Orphan(account) ?? Fresh(account) ?? Straggler(account)) is { } next)
        {
            open.Lease(next, account, beat);
            assigned.Add(next.Unit);
        }

        return assigned;
    }

    /// <summary>Merges a result if it is the unit's first, even if its lease has run out.</summary>
    /// <returns>Whether it was merged.</returns>
    public bool Complete(string worker, WorkUnit unit, Moments moments, double seconds)
    {
        if (IsSettled || !open.Contains(unit) || !accounts.TryGetValue(worker, out WorkerAccount? account))
            return false;
        bool timed = double.IsFinite(seconds) && seconds >= 0;
        if ((timed ? frontier.Plan.FindFault(unit, moments) : "its timing is not a duration") is { } fault)
        {
            Fail(worker, unit, fault);
            return false;
        }

        open.Close(unit);
        account.Credit(unit, seconds);
        frontier.Add(unit, moments);
        return true;
    }

    public void Fail(string worker, WorkUnit unit, string cause)
    {
        if (!accounts.TryGetValue(worker, out WorkerAccount? account) || !account.Leases.ContainsKey(unit))
            return;
        Log.Warning("Worker {Worker} failed on {Unit}: {Cause}", worker, unit, cause);
        account.FailuresInARow++;
        open[unit].FailedOn.Add(account);
        GiveUpAfter(open[unit].FailedOn.Count, unit, account, cause);
        open.Release(unit, account);
    }

    /// <summary>A worker says goodbye. Its units go to others, with no mark against them.</summary>
    public void Leave(string worker)
    {
        if (accounts.TryGetValue(worker, out WorkerAccount? account) && account.IsPresent)
            Dismiss(account);
    }

    /// <summary>Advances the clock by one beat, and takes back what is overdue.</summary>
    public void Beat()
    {
        long overdue = ++beat - LeaseBeats;
        foreach (WorkerAccount account in accounts.Values.Where(account => account.IsPresent))
        {
            if (account.HeardAt < overdue)
            {
                Lose(account);
                continue;
            }

            // A live worker that no longer lists a unit never got it, or its result was lost on the way.
            foreach (WorkUnit unit in account.NotRenewedSince(account.HeardAt - LeaseBeats))
                open.Release(unit, account);
        }
    }

    /// <summary>A worker that fails all it gets is left idle, as long as there is a better one.</summary>
    private bool IsFit(WorkerAccount account) => account.IsPresent && (account.FailuresInARow <= FailuresAllowed
        || !accounts.Values.Any(other => other.IsPresent && other.FailuresInARow <= FailuresAllowed));

    /// <summary>A unit goes back to a worker that failed on it only when no other could try.</summary>
    private bool MayTry(WorkerAccount account, OpenUnit unit) =>
        !unit.FailedOn.Contains(account) || accounts.Values.Where(IsFit).All(unit.FailedOn.Contains);

    private OpenUnit? Orphan(WorkerAccount account) => open.Orphans.FirstOrDefault(unit => MayTry(account, unit));

    private OpenUnit? Fresh(WorkerAccount account) =>
        backlog.Cut(sizing.Samples(account.SolvesPerSecond, presentThreads, backlog.Solves), Horizon) is { } unit
            ? open.Open(unit)
            : null;

    private OpenUnit? Straggler(WorkerAccount account) => account.Leases.Count >= account.Threads
        ? null
        : open.Stragglers.FirstOrDefault(unit => !unit.Holders.Contains(account) && MayTry(account, unit));

    /// <summary>
    /// A model that kills its workers must not have them restarted for ever. But machines vanish for many other
    /// reasons, so losses count against a unit only while nobody at all delivers a result.
    /// </summary>
    private void Lose(WorkerAccount account)
    {
        Log.Warning("Worker {Worker} has fallen silent. Its leases have run out, and go to others.", account.Name);
        (account.IsLost, account.TimesLost) = (true, account.TimesLost + 1);
        foreach (OpenUnit held in account.Leases.Keys.Select(unit => open[unit]).Where(unit => unit.Holders.Count == 1))
        {
            held.Losses = (held.Losses.Solves == frontier.Solves ? held.Losses.Count + 1 : 1, frontier.Solves);
            GiveUpAfter(held.Losses.Count, held.Unit, account, "the worker vanished. It may have run out of memory");
        }

        Dismiss(account);
    }

    private void Dismiss(WorkerAccount account)
    {
        account.IsPresent = false;
        presentThreads -= account.Threads;
        foreach (WorkUnit unit in account.Leases.Keys.ToList())
            open.Release(unit, account);
    }

    private void GiveUpAfter(int failures, WorkUnit unit, WorkerAccount account, string cause)
    {
        if (failures > FailuresAllowed && !IsSettled)
            Failure = $"{unit} failed {failures} times, last on worker {account.Name}: {cause.TrimEnd('.')}.";
    }
}
