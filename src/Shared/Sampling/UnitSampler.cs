using EitCluster.Forward;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.Sampling;

/// <summary>One thread's means of solving a unit's samples and merging them along the binary tree.</summary>
internal sealed class UnitSampler(IForwardModel model, SamplingPlan plan)
{
    private readonly double[] point = new double[model.Variables];
    private readonly IPointSequence?[] sequences = new IPointSequence?[plan.Replicates];

    /// <summary>The finished subtrees that wait for their right siblings, largest first.</summary>
    private readonly List<(AlignedBuffer Mean, AlignedBuffer Spread)> stack = [];

    /// <summary>Only the latest block's solver is kept: each may hold a factorisation of the whole mesh.</summary>
    private (CurrentBlock Block, ISampleSolver Solver)? latest;

    /// <summary>Does the unit's one-off set-up, so that a caller can time its samples alone.</summary>
    public (ISampleSolver Solver, IPointSequence Sequence) Prepare(WorkUnit unit)
    {
        CurrentBlock block = plan.BlockOf(unit.Lane);
        if (latest?.Block != block)
        {
            stack.Clear();
            latest = null;
            latest = (block, model.CreateSolver(block));
        }

        while (stack.Count <= long.Log2(unit.Count))
            stack.Add((new AlignedBuffer(block.Entries), new AlignedBuffer(plan.LanesKeepSpread ? block.Entries : 0)));
        int replicate = plan.ReplicateOf(unit.Lane);
        return (latest.Value.Solver, sequences[replicate] ??= plan.Sequence(replicate, model.Variables));
    }

    public Moments Compute(WorkUnit unit, CancellationToken cancellation = default)
    {
        (ISampleSolver solver, IPointSequence sequence) = Prepare(unit);
        int top = -1;
        for (long i = 0; i < unit.Count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            sequence.Draw(unit.Start + i, point);
            solver.Solve(point, stack[++top].Mean.Span);

            // Each carry in counting from i to i + 1 completes a subtree.
            for (long n = 1; (i & n) != 0; n *= 2, top--)
            {
                var (left, right) = (stack[top - 1], stack[top]);
                Moments.Pool(n, left.Mean.Span, left.Spread.Span, n, right.Mean.Span, right.Spread.Span);
            }
        }

        (AlignedBuffer mean, AlignedBuffer spread) = stack[0];
        return new Moments(unit.Count, [.. mean.Span], unit.Count > 1 ? [.. spread.Span] : new double[spread.Length]);
    }
}
