using System.Numerics;
using EitCluster.Forward;
using EitCluster.Studies;

namespace EitCluster.Sampling;

/// <summary>
/// How a job's samples are laid out. A lane is one replicate of the point sequence with one block of currents; Monte
/// Carlo has a single replicate. Sample i is point ⌊i/R⌋ of replicate i mod R, so that more samples never change the
/// earlier ones.
/// </summary>
internal sealed class SamplingPlan(SamplingSettings settings, int currents, int blocks)
{
    /// <summary>
    /// Fewer scrambles would converge faster, since each gets more points, but 15 degrees of freedom widen a 95%
    /// interval by only 9%, and average out the skew of a single scramble's error.
    /// </summary>
    private const int Scrambles = 16;

    /// <summary>An interval from fewer samples than this is too often small by chance to stop on.</summary>
    private const int FewestJudged = 16;

    public SamplingSettings Settings => settings;

    public int Currents => currents;

    public IReadOnlyList<CurrentBlock> Blocks { get; } = CurrentBlock.Split(currents, blocks);

    public int Replicates => IsSobol ? Scrambles : 1;

    public int Lanes => Replicates * Blocks.Count;

    /// <summary>
    /// Sobol' points are balanced only in powers of two, and one Monte Carlo sample has no error bar.
    /// </summary>
    public long LaneLength => IsSobol
        ? (long)BitOperations.RoundUpToPowerOf2((ulong)(settings.Samples + Scrambles - 1) / Scrambles)
        : Math.Max(2, settings.Samples);

    /// <summary>The most samples to spend.</summary>
    public long Samples => LaneLength * Replicates;

    public bool RoundedUp => Samples != settings.Samples;

    /// <summary>The shortest prefix of a lane whose error is recorded and held against the tolerance.</summary>
    public long FirstPrefix => FewestJudged / Replicates;

    /// <inheritdoc cref="IForwardModel.Extras"/>
    public int Extras { get; private init; }

    /// <summary>
    /// Whether a sample ends with the squares of its entries. A sum over levels scatters less than L does, so L's
    /// variance must then be summed over the levels too.
    /// </summary>
    public bool HasSquares { get; private init; }

    private bool IsSobol => settings.Method == SamplingMethod.Sobol;

    public static SamplingPlan For(IForwardModel model, SamplingSettings settings, int blocks) =>
        new(settings, model.Currents, blocks)
        {
            Extras = model.Extras,
            HasSquares =
            MultilevelModel.LevelsOf(model).Count > 1
        };

    /// <summary>The numbers in a sample: the block's entries, then any extras, then any squares.</summary>
    public int LengthOf(CurrentBlock block) => block.Entries * (HasSquares ? 2 : 1) + (block.First == 0 ? Extras : 0);

    public int Lane(int block, int replicate) => block * Replicates + replicate;

    public int ReplicateOf(int lane) => lane % Replicates;

    public CurrentBlock BlockOf(int lane) => Blocks[lane / Replicates];

    /// <param name="level">
    /// Each level of a <see cref="MultilevelModel"/> has points of its own; 0 is the finest.
    /// </param>
    public IPointSequence Sequence(int replicate, int variables, int level = 0) => IsSobol
        ? new SobolSequence(settings.Seed, level * Scrambles + replicate, variables)
        : new MonteCarloSequence(settings.Seed, (byte)level);

    /// <summary>The point that a run uses for one of its samples.</summary>
    public double[] Point(long sample, int variables)
    {
        double[] point = new double[variables];
        Sequence((int)(sample % Replicates), variables).Draw(sample / Replicates, point);
        return point;
    }

    public bool IsNode(WorkUnit unit) =>
        unit.Lane >= 0 && unit.Lane < Lanes && long.IsPow2(unit.Count) && unit.Count <= Limits.Samples
        && unit.Start is >= 0 and < Limits.Samples && unit.Start % unit.Count == 0;

    /// <summary>Why these cannot be the unit's moments, or null if they can.</summary>
    public string? FindFault(WorkUnit unit, Moments moments)
    {
        if (!IsNode(unit))
            return "there is no such unit";

        // Format 1 kept no spreads for Sobol' points.
        int length = LengthOf(BlockOf(unit.Lane));
        if (moments.Count != unit.Count || moments.Mean.Length != length
            || !(moments.Spread.Length == length || (moments.Spread.Length == 0 && IsSobol)))
        {
            return "the result has the wrong size";
        }

        return moments.IsSound ? null : "the result is not finite, or has a negative variance";
    }
}
