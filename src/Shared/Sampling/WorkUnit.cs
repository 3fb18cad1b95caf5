namespace EitCluster.Sampling;

/// <summary>
/// A node of one lane's binary tree: the samples <c>Start ≤ i &lt; End</c>, where <c>Count</c> is a power of two that
/// divides <c>Start</c>. Two nodes of a lane are therefore either nested or disjoint.
/// </summary>
internal readonly record struct WorkUnit(int Lane, long Start, long Count)
{
    public long End => Start + Count;

    public bool IsLeftChild => (Start & Count) == 0;

    public WorkUnit Sibling => this with { Start = Start ^ Count };

    public WorkUnit Parent => new(Lane, Start & ~Count, 2 * Count);

    /// <summary>
    /// The largest node that begins at <paramref name="start"/> and holds no more than <paramref name="most"/>.
    /// </summary>
    public static WorkUnit Largest(int lane, long start, long most)
    {
        long count = 1L << (int)long.Log2(most);
        return new WorkUnit(lane, start, start == 0 ? count : Math.Min(count, start & -start));
    }

    /// <summary>The fewest nodes that make up a lane's first <paramref name="count"/> samples, in order.</summary>
    public static IEnumerable<WorkUnit> Cover(int lane, long count)
    {
        for (long start = 0; start < count;)
        {
            WorkUnit unit = Largest(lane, start, count - start);
            yield return unit;
            start = unit.End;
        }
    }

    public override string ToString() => $"samples {Start} to {End - 1} of lane {Lane}";
}
