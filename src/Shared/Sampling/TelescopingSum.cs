using System.Numerics.Tensors;
using EitCluster.Forward;

namespace EitCluster.Sampling;

/// <summary>
/// One thread's means of computing samples, for one block of currents. With the models Pₗ and their shares mₗ of a
/// <see cref="MultilevelModel"/>, sample i is Σₗ (1/mₗ) Σⱼ (Pₗ − Pₗ₊₁)(xₗⱼ), over the points i·mₗ ≤ j &lt; (i + 1)·mₗ
/// of each level's own sequence. So a prefix of samples is a prefix of every sequence, as Sobol' points need.
/// </summary>
internal sealed class TelescopingSum
{
    private readonly SamplingPlan plan;
    private readonly IPointSequence? table;
    private readonly int[] shares;
    private readonly ISampleSolver[] solvers;
    private readonly IPointSequence[]?[] replicates;
    private readonly double[][] points;
    private readonly double[] finer, coarser;
    private IPointSequence[] sequences = [];

    public TelescopingSum(IForwardModel model, SamplingPlan plan, CurrentBlock block)
    {
        IReadOnlyList<Level> levels = MultilevelModel.LevelsOf(model);
        (this.plan, Block, replicates) = (plan, block, new IPointSequence[plan.Replicates][]);
        shares = [.. levels.Select(level => level.Points)];
        solvers = [.. levels.Select(level => level.Model.CreateSolver(block))];
        table = levels[0].Model as IPointSequence;
        int entries = levels.Count > 1 ? plan.LengthOf(block) : 0;
        points = [.. Enumerable.Range(0, IBatchSolver.Size).Select(_ => new double[model.Variables])];
        (finer, coarser) = (new double[entries], new double[entries]);
    }

    public CurrentBlock Block { get; }

    /// <summary>How many squares of entries end each sample.</summary>
    private int Squares => plan.HasSquares ? Block.Entries : 0;

    /// <summary>Says which replicate the next samples are of.</summary>
    public void Select(int replicate) => sequences =
        replicates[replicate] ??= [.. solvers.Select(
            (_, level) => table ?? plan.Sequence(replicate, points[0].Length, level))];

    public void Compute(long sample, Span<double> result, CancellationToken cancellation)
    {
        if (solvers.Length == 1)
        {
            Solve(0, sample, result, cancellation);
            return;
        }

        result.Clear();
        for (int level = 0; level < solvers.Length; level++)
        {
            for (int j = 0; j < shares[level]; j++)
            {
                Solve(level, sample * shares[level] + j, finer, cancellation);
                if (level + 1 < solvers.Length)
                {
                    SolveAtPoint(level + 1, coarser);
                    TensorPrimitives.Subtract(finer, coarser, finer);
                }

                TensorPrimitives.MultiplyAdd(finer, 1.0 / shares[level], result, result);
            }
        }
    }

    /// <summary>Fills a batch with the samples from <paramref name="first"/> on.</summary>
    public void Compute(long first, SampleBatch batch, CancellationToken cancellation)
    {
        if (solvers is not [IBatchSolver solver])
        {
            for (int k = 0; k < SampleBatch.Size; k++)
                Compute(first + k, batch[k], cancellation);
            return;
        }

        for (int k = 0; k < SampleBatch.Size; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            if (k % points.Length == 0)
            {
                for (int next = 0; next < points.Length; next++)
                    sequences[0].Draw(first + k + next, points[next]);
                solver.Begin(points);
            }

            solver.Finish(k % points.Length, batch[k][..^Squares]);
            Square(batch[k]);
        }
    }

    private void Solve(int level, long index, Span<double> entries, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        sequences[level].Draw(index, points[0]);
        SolveAtPoint(level, entries);
    }

    private void SolveAtPoint(int level, Span<double> entries)
    {
        solvers[level].Solve(points[0], entries[..^Squares]);
        Square(entries);
    }

    private void Square(Span<double> entries) =>
        TensorPrimitives.Multiply(entries[..Squares], entries[..Squares], entries[^Squares..]);
}
