using EitCluster.Sampling;

namespace EitCluster.Coordinator.Cluster;

/// <summary>The samples that have never been handed out, in the order in which they will be.</summary>
internal sealed class Backlog
{
    private readonly Stack<Gap> gaps;

    public Backlog(IReadOnlyList<Gap> inOrder)
    {
        gaps = new Stack<Gap>(inOrder.Reverse());
        Solves = inOrder.Sum(gap => gap.End - gap.Start);
    }

    public long Solves { get; private set; }

    /// <summary>
    /// The next unit, of no more than <paramref name="most"/> samples, if one starts before the horizon.
    /// </summary>
    public WorkUnit? Cut(long most, long horizon)
    {
        if (!gaps.TryPeek(out Gap gap) || gap.Start >= horizon)
            return null;
        WorkUnit unit = WorkUnit.Largest(gap.Lane, gap.Start, Math.Min(most, gap.End - gap.Start));
        gaps.Pop();
        if (unit.End < gap.End)
            gaps.Push(gap with { Start = unit.End });
        Solves -= unit.Count;
        return unit;
    }
}
