namespace EitCluster.Sampling;

/// <summary>
/// All that is needed to go on with a job: its finished nodes, and the errors of its prefixes so far.
/// </summary>
internal sealed record SavedSamples(IReadOnlyDictionary<WorkUnit, Moments> Nodes, IReadOnlyList<ErrorRecord> History);

/// <summary>Consecutive samples of a lane that are still to be computed.</summary>
internal readonly record struct Gap(int Lane, long Start, long End);

/// <summary>
/// The finished nodes of every lane's tree. Siblings merge as soon as both are there, so memory does not grow with the
/// sample count, and the order of arrival changes no bit. The one exception is a power-of-two prefix, which waits until
/// all lanes have reached it and its error has been judged against the tolerance.
/// </summary>
internal sealed class Frontier
{
    private readonly Dictionary<WorkUnit, Moments> nodes = [];

    /// <summary>
    /// An earlier run's nodes that reach past this one's end. They are of no use now, but are not lost.
    /// </summary>
    private readonly Dictionary<WorkUnit, Moments> setAside = [];

    private readonly List<ErrorRecord> history;

    public Frontier(SamplingPlan plan, SavedSamples? saved = null)
    {
        Plan = plan;
        history = [.. saved?.History ?? []];
        LaneLength = Math.Min(plan.Samples, history.Find(MeetsTolerance)?.Samples ?? plan.Samples) / plan.Replicates;
        if (saved is null)
            return;

        foreach ((WorkUnit unit, Moments moments) in saved.Nodes)
        {
            if (unit.End > LaneLength)
                setAside.Add(unit, moments);
            else if (!HasUsableAncestor(unit, saved))
                Merge(unit, moments);
        }

        foreach (WorkUnit unit in nodes.Keys)
        {
            Resumed.Add(unit);
            Solves += unit.Count;
        }

        JudgePrefixes();
    }

    public SamplingPlan Plan { get; }

    /// <summary>Where the lanes end: the plan's length, or the first prefix that met the tolerance.</summary>
    public long LaneLength { get; private set; }

    /// <summary>The length of the shortest prefix not yet judged.</summary>
    public long NextPrefix => Plan.FirstPrefix << history.Count;

    /// <summary>Samples merged so far, counted once for each block of currents.</summary>
    public long Solves { get; private set; }

    public long Samples => Solves / Plan.Blocks.Count;

    public bool IsComplete => Solves == LaneLength * Plan.Lanes;

    /// <summary>What was taken from saved samples.</summary>
    public SolveCount Resumed { get; } = new();

    /// <summary>The error of each power-of-two prefix judged so far.</summary>
    public IReadOnlyList<ErrorRecord> History => [.. history.Where(e => e.Samples <= LaneLength * Plan.Replicates)];

    public bool MeetsTolerance(ErrorRecord error) =>
        error.Samples >= Plan.FirstPrefix * Plan.Replicates && error.RelativeInterval <= Plan.Settings.Tolerance;

    /// <summary>
    /// What is left to do, one doubling of the prefix after another so that the lanes advance together. No gap
    /// straddles the end of a prefix.
    /// </summary>
    public List<Gap> Gaps()
    {
        ILookup<int, WorkUnit> done = nodes.Keys.OrderBy(unit => unit.Start).ToLookup(unit => unit.Lane);
        List<Gap> gaps = [];
        for (long from = 0, prefix = Plan.FirstPrefix; from < LaneLength; from = prefix, prefix *= 2)
        {
            long to = Math.Min(prefix, LaneLength);
            for (int lane = 0; lane < Plan.Lanes; lane++)
            {
                long start = from;
                foreach (WorkUnit unit in done[lane].Where(unit => unit.End > from && unit.Start < to))
                {
                    gaps.Add(new Gap(lane, start, unit.Start));
                    start = unit.End;
                }

                gaps.Add(new Gap(lane, start, to));
            }
        }

        return gaps.FindAll(gap => gap.Start < gap.End);
    }

    /// <summary>Merges a unit cut from one of the <see cref="Gaps"/>. Each sample must be added exactly once.</summary>
    public void Add(WorkUnit unit, Moments moments)
    {
        Solves += unit.Count;
        Merge(unit, moments);
        JudgePrefixes();
    }

    /// <summary>The result, once <see cref="IsComplete"/>.</summary>
    public Estimate Estimate() => EstimateOf(LaneLength);

    public SavedSamples Save() => new(nodes.Concat(setAside).ToDictionary(), [.. history]);

    private bool HasUsableAncestor(WorkUnit unit, SavedSamples saved) =>
        unit.Parent.End <= LaneLength
        && (saved.Nodes.ContainsKey(unit.Parent) || HasUsableAncestor(unit.Parent, saved));

    private void Merge(WorkUnit unit, Moments moments)
    {
        while ((unit.Parent.Start > 0 || unit.Count < NextPrefix) && nodes.Remove(unit.Sibling, out Moments? sibling))
        {
            moments = unit.IsLeftChild ? moments.Then(sibling) : sibling.Then(moments);
            unit = unit.Parent;
        }

        nodes.Add(unit, moments);
    }

    private void JudgePrefixes()
    {
        IEnumerable<WorkUnit> Prefixes(long length) =>
            Enumerable.Range(0, Plan.Lanes).Select(lane => new WorkUnit(lane, 0, length));

        for (long length = NextPrefix; Prefixes(length).All(nodes.ContainsKey); length = NextPrefix)
        {
            history.Add(EstimateOf(length).Error);
            if (MeetsTolerance(history[^1]))
            {
                (LaneLength, Solves) = (length, length * Plan.Lanes);
                return;
            }

            foreach (WorkUnit prefix in Prefixes(length))
            {
                nodes.Remove(prefix, out Moments? moments);
                Merge(prefix, moments!);
            }
        }
    }

    /// <summary>
    /// A length that is no power of two leaves a tree with missing leaves, which merges from the right.
    /// </summary>
    private Estimate EstimateOf(long length) => Sampling.Estimate.From(Plan, lane =>
        WorkUnit.Cover(lane, length).Reverse().Select(unit => nodes[unit]).Aggregate((rest, node) => node.Then(rest)));
}
