using EitCluster.Forward;
using EitCluster.Studies;

namespace EitCluster.Sampling;

/// <summary>A whole job on the calling thread. However a run spreads the work, it gives these very bits.</summary>
internal static class SerialSampler
{
    public static Estimate Run(IForwardModel model, SamplingSettings settings, int blocks = 1) =>
        Complete(new Frontier(SamplingPlan.For(model, settings, blocks)), model).Estimate();

    public static Frontier Complete(Frontier frontier, IForwardModel model)
    {
        var sampler = new UnitSampler(model, frontier.Plan);
        foreach (Gap gap in frontier.Gaps())
        {
            for (long start = gap.Start; start < gap.End && !frontier.IsComplete;)
            {
                WorkUnit unit = WorkUnit.Largest(gap.Lane, start, gap.End - start);
                frontier.Add(unit, sampler.Compute(unit));
                start = unit.End;
            }
        }

        return frontier;
    }
}
