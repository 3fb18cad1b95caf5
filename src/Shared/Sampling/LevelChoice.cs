using System.Numerics.Tensors;
using EitCluster.Forward;

namespace EitCluster.Sampling;

/// <summary>
/// A model that could be a level, and what one solve costs, in any unit that is counted and not timed.
/// </summary>
internal sealed record Candidate(IForwardModel Model, double Cost);

/// <summary>Which candidates become levels, and with what shares of the points.</summary>
/// <param name="Shares">For each candidate, its points for one of the finest's; 0 if it is left out.</param>
/// <param name="Gain">How many times less work the same Monte Carlo error takes than with the finest alone.</param>
internal sealed record LevelChoice(IReadOnlyList<int> Shares, double Gain)
{
    /// <summary>
    /// Shares go with the root of a variance and are rounded to a power of two, so a rough one will do.
    /// </summary>
    private const int PilotPoints = 6;

    /// <summary>
    /// No level's, so that the choice is independent of the samples, which keeps their mean unbiased.
    /// </summary>
    private const byte PilotStream = byte.MaxValue;

    /// <summary>
    /// A level may spend this many times the finest's cost on a sample. More would gain a fifth at most, and make the
    /// smallest unit of work, and the shortest run, ever longer.
    /// </summary>
    private const double MostCostOfLevel = 6;

    private const int MostShare = 1 << 16;

    /// <summary>Below this, the pilot's own uncertainty could hide a loss.</summary>
    private const double LeastGain = 1.5;

    /// <param name="candidates">The finest first, and then ever cheaper.</param>
    /// <param name="levels">How many to use, if there are so many; null for the best number.</param>
    public static LevelChoice Of(IReadOnlyList<Candidate> candidates, int? levels)
    {
        var alone = new LevelChoice([1, .. new int[candidates.Count - 1]], Gain: 1);
        if (candidates.Count == 1 || levels == 1)
            return alone;
        double[][][] pilot = [.. candidates.Select(candidate => Deviations(candidate.Model))];
        LevelChoice best = Enumerable.Range(0, 1 << (candidates.Count - 1))
            .Select(set => Enumerable.Range(0, candidates.Count).Where(c => ((2 * set + 1) >> c & 1) == 1).ToArray())
            .Where(chosen => levels is null || chosen.Length == Math.Min(levels.Value, candidates.Count))
            .Select(chosen => Allocate(chosen, candidates, pilot))
            .MaxBy(choice => choice.Gain)!;
        return levels is not null || best.Gain >= LeastGain ? best : alone;
    }

    /// <summary>Terms of variance V and cost C reach an error soonest with points in proportion to √(V/C).</summary>
    private static LevelChoice Allocate(int[] chosen, IReadOnlyList<Candidate> candidates, double[][][] pilot)
    {
        (double Variance, double Cost)[] terms =
        [
            .. chosen.Select((c, l) => l + 1 < chosen.Length
                ? (Variance(pilot[c], pilot[chosen[l + 1]]), candidates[c].Cost + candidates[chosen[l + 1]].Cost)
                : (Variance(pilot[c]), candidates[c].Cost)),
        ];
        int[] shares = new int[candidates.Count];
        (double variance, double cost) = (0, 0);
        foreach ((int l, (double v, double c)) in terms.Index())
        {
            double ideal = v == terms[0].Variance ? 1 : Math.Sqrt(v / c / (terms[0].Variance / terms[0].Cost));
            double most = Math.Min(MostShare, MostCostOfLevel * terms[0].Cost / c);
            int share = shares[chosen[l]] = 1 << (int)Math.Clamp(Math.Round(Math.Log2(ideal)), 0, Math.Log2(most));
            (variance, cost) = (variance + v / share, cost + c * share);
        }

        return new LevelChoice(shares, variance > 0 ? Variance(pilot[0]) * candidates[0].Cost / (variance * cost) : 0);
    }

    /// <summary>The pilot's samples of L, less their mean.</summary>
    private static double[][] Deviations(IForwardModel model)
    {
        var (block, sequence) = (CurrentBlock.Whole(model.Currents), new MonteCarloSequence(seed: 0, PilotStream));
        double[][] samples = Dedicated.Map<int, double[]>([.. Enumerable.Range(0, PilotPoints)], () =>
        {
            ISampleSolver solver = model.CreateSolver(block);
            return i =>
            {
                (double[] point, double[] entries) = (new double[model.Variables], new double[block.Entries]);
                sequence.Draw(i, point);
                solver.Solve(point, entries);
                return entries;
            };
        });
        double[] mean = [.. Enumerable.Range(0, block.Entries).Select(entry => samples.Average(s => s[entry]))];
        Array.ForEach(samples, sample => TensorPrimitives.Subtract(sample, mean, sample));
        return samples;
    }

    // These two leave out the same constant factor.
    private static double Variance(double[][] deviations) =>
        deviations.Sum(d => TensorPrimitives.SumOfSquares<double>(d));

    private static double Variance(double[][] finer, double[][] coarser) =>
        finer.Zip(coarser, (a, b) => Math.Pow(TensorPrimitives.Distance<double>(a, b), 2)).Sum();
}
