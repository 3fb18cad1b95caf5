namespace EitCluster.Sampling;

/// <summary>
/// Counts solved samples by the shortest power-of-two prefix that holds them. A run that stops at a tolerance leaves
/// out what was done beyond its last prefix, and so must the account of who did what.
/// </summary>
internal sealed class SolveCount
{
    private readonly long[] byPrefix = new long[64];

    public void Add(WorkUnit unit) => byPrefix[Prefix(unit.End)] += unit.Count;

    public long Within(long laneLength) => byPrefix.Take(Prefix(laneLength) + 1).Sum();

    private static int Prefix(long length) => 64 - (int)long.LeadingZeroCount(length - 1);
}
