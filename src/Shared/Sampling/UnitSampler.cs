using EitCluster.Forward;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.Sampling;

/// <summary>One thread's means of solving a unit's samples and merging them along the binary tree.</summary>
internal sealed class UnitSampler(IForwardModel model, SamplingPlan plan)
{
    /// <summary>The finished subtrees that wait for their right siblings, largest first.</summary>
    private readonly List<(AlignedBuffer Mean, AlignedBuffer Spread)> stack = [];

    /// <summary>Only the latest block's solver is kept: each may hold a factorisation of the whole mesh.</summary>
    private TelescopingSum? latest;

    private SampleBatch? batch;

    /// <summary>Does the unit's one-off set-up, so that a caller can time its samples alone.</summary>
    public TelescopingSum Prepare(WorkUnit unit)
    {
        CurrentBlock block = plan.BlockOf(unit.Lane);
        if (latest?.Block != block)
        {
            stack.Clear();
            (latest, batch) = (null, null);
            latest = new TelescopingSum(model, plan, block);
        }

        int padded = Tile.Pad(plan.LengthOf(block));
        while (stack.Count <= long.Log2(unit.Count / Step(unit)))
            stack.Add((new AlignedBuffer(padded), new AlignedBuffer(padded)));
        latest.Select(plan.ReplicateOf(unit.Lane));
        return latest;
    }

    public Moments Compute(WorkUnit unit, CancellationToken cancellation = default)
    {
        TelescopingSum samples = Prepare(unit);
        (int entries, int step, int top) = (plan.LengthOf(samples.Block), Step(unit), -1);
        for (long i = 0; i < unit.Count; i += step)
        {
            (AlignedBuffer mean, AlignedBuffer spread) = stack[++top];
            if (step == 1)
            {
                samples.Compute(unit.Start + i, mean.Span[..entries], cancellation);
            }
            else
            {
                batch ??= new SampleBatch(entries);
                samples.Compute(unit.Start + i, batch, cancellation);
                batch.Pool(mean.Span, spread.Span);
            }

            // Each carry in counting from i to i + step completes a subtree.
            for (long n = step; (i & n) != 0; n *= 2, top--)
            {
                var (left, right) = (stack[top - 1], stack[top]);
                Moments.Pool(n, left.Mean.Span, left.Spread.Span, n, right.Mean.Span, right.Spread.Span);
            }
        }

        return new Moments(
            unit.Count,
            [.. stack[0].Mean.Span[..entries]],
            unit.Count > 1 ? [.. stack[0].Spread.Span[..entries]] : new double[entries]);
    }

    private static int Step(WorkUnit unit) => unit.Count < SampleBatch.Size ? 1 : SampleBatch.Size;
}
