using EitCluster.Sampling;

namespace EitCluster.Coordinator.Cluster;

/// <summary>A unit that has been cut, and whose result has not arrived.</summary>
internal sealed class OpenUnit
{
    public OpenUnit(WorkUnit unit) => (Unit, Place) = (unit, new(this));

    public WorkUnit Unit { get; }

    /// <summary>Its place in one of the queues of <see cref="OpenUnits"/>.</summary>
    public LinkedListNode<OpenUnit> Place { get; }

    public List<WorkerAccount> Holders { get; } = [];

    /// <summary>One entry for each failure.</summary>
    public List<WorkerAccount> FailedOn { get; } = [];

    /// <summary>How many holders in turn have vanished while the run stood at this many solves.</summary>
    public (int Count, long Solves) Losses { get; set; }
}

/// <summary>
/// The open units and their leases. They queue by their number of holders, longest waiting first, so that finding work
/// for a worker costs the same in a cluster of any size.
/// </summary>
internal sealed class OpenUnits
{
    private const int MostHolders = 3;

    private readonly Dictionary<WorkUnit, OpenUnit> units = [];

    private readonly LinkedList<OpenUnit>[] byHolders =
        [.. Enumerable.Range(0, MostHolders + 1).Select(_ => new LinkedList<OpenUnit>())];

    /// <summary>Those that nobody holds.</summary>
    public IEnumerable<OpenUnit> Orphans => byHolders[0];

    /// <summary>Those that are being computed and could take another holder, the neediest first.</summary>
    public IEnumerable<OpenUnit> Stragglers => byHolders[1..MostHolders].SelectMany(queue => queue);

    public OpenUnit this[WorkUnit unit] => units[unit];

    public bool Contains(WorkUnit unit) => units.ContainsKey(unit);

    public OpenUnit Open(WorkUnit unit) => Requeue(units[unit] = new OpenUnit(unit));

    public void Lease(OpenUnit open, WorkerAccount account, long beat)
    {
        account.Leases.Add(open.Unit, beat);
        open.Holders.Add(account);
        Requeue(open);
    }

    public void Release(WorkUnit unit, WorkerAccount account)
    {
        account.Leases.Remove(unit);
        units[unit].Holders.Remove(account);
        Requeue(units[unit]);
    }

    public void Close(WorkUnit unit)
    {
        units.Remove(unit, out OpenUnit? done);
        done!.Place.List!.Remove(done.Place);
        done.Holders.ForEach(holder => holder.Leases.Remove(unit));
    }

    private OpenUnit Requeue(OpenUnit open)
    {
        open.Place.List?.Remove(open.Place);
        byHolders[open.Holders.Count].AddLast(open.Place);
        return open;
    }
}
