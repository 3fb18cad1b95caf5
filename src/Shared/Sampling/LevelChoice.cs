using System.Numerics.Tensors;
using EitCluster.Forward;
using EitCluster.Studies;

namespace EitCluster.Sampling;

/// <summary>
/// A model that could be a level, and what one solve costs, in any unit that is counted and not timed.
/// </summary>
internal sealed record Candidate(IForwardModel Model, double Cost);

/// <summary>Which candidates become levels, and with what shares of the points.</summary>
/// <param name="Shares">For each candidate, its points for one of the finest's; 0 if it is left out.</param>
/// <param name="Gain">How many times less work they take than the finest alone, for the error of a usual run.</param>
internal sealed record LevelChoice(IReadOnlyList<int> Shares, double Gain)
{
    /// <summary>Shares go with a root of a variance and are rounded to a power of two, so a rough one does.</summary>
    private const int PilotPoints = 6;

    /// <summary>
    /// No level's, so that the choice is independent of the samples, which keeps their mean unbiased.
    /// </summary>
    private const byte PilotStream = byte.MaxValue;

    /// <summary>
    /// Levels are chosen for the error that one level has after this many times the shortest run: 4,096 samples. The
    /// run's own length plays no part, so that a longer one extends a shorter one.
    /// </summary>
    private const double UsualLength = 256;

    /// <summary>Below this, the pilot's own uncertainty could hide a loss.</summary>
    private const double LeastGain = 1.5;

    /// <param name="candidates">The finest first, and then ever cheaper.</param>
    /// <param name="levels">How many to use, if there are so many; null for the best number.</param>
    public static LevelChoice Of(IReadOnlyList<Candidate> candidates, int? levels, SamplingMethod method)
    {
        var alone = new LevelChoice([1, .. new int[candidates.Count - 1]], Gain: 1);
        if (candidates.Count == 1 || levels == 1)
            return alone;
        double[][][] pilot = [.. candidates.Select(candidate => Deviations(candidate.Model))];
        double rate = method == SamplingMethod.Sobol ? SobolRate(candidates[^1].Model) : 1;
        double target = Variance(pilot[0]) * Math.Pow(UsualLength, -rate);
        LevelChoice best = Enumerable.Range(0, 1 << (candidates.Count - 1))
            .Select(set => Enumerable.Range(0, candidates.Count).Where(c => ((2 * set + 1) >> c & 1) == 1).ToArray())
            .Where(chosen => levels is null || chosen.Length == Math.Min(levels.Value, candidates.Count))
            .Select(Allocate)
            .MaxBy(choice => choice.Gain)!;
        return levels is not null || best.Gain >= LeastGain ? best : alone;

        LevelChoice Allocate(int[] chosen)
        {
            // A difference of two models is rougher than either, and gains less from Sobol' points.
            Term[] terms =
            [
                .. chosen.Zip(chosen[1..], (c, next) => new Term(
                    Variance(pilot[c], pilot[next]), candidates[c].Cost + candidates[next].Cost, (1 + rate) / 2)),
                new Term(Variance(pilot[chosen[^1]]), candidates[chosen[^1]].Cost, rate),
            ];
            (int[] shares, double cost) = Cheapest(terms, target);
            return new LevelChoice(
                [.. candidates.Select((_, c) => chosen.Contains(c) ? shares[Array.IndexOf(chosen, c)] : 0)],
                UsualLength * candidates[0].Cost / cost);
        }
    }

    /// <summary>
    /// Doubles the points of the term that sheds most variance for its cost, until the sum is small enough (Giles and
    /// Waterhouse 2009). The cost is that of just enough, so that sets of terms compare without the last overshoot.
    /// </summary>
    private static (int[] Shares, double Cost) Cheapest(Term[] terms, double target)
    {
        const int MostPoints = 1 << 20;
        int[] points = [.. terms.Select(_ => 1)];
        double Left(double scale) => terms.Zip(points, (term, n) => term.VarianceOf(scale * n)).Sum();
        double Yield(int l) =>
            (terms[l].VarianceOf(points[l]) - terms[l].VarianceOf(2 * points[l])) / points[l] / terms[l].Cost;
        while (Left(scale: 1) > target && points.Max() < MostPoints)
            points[Enumerable.Range(0, terms.Length).MaxBy(Yield)] *= 2;

        points = [.. points.Select(n => Math.Max(n, points[0]))];
        double enough = 1;
        while (0.99 * enough * points[0] >= 1 && Left(0.99 * enough) <= target)
            enough *= 0.99;
        return ([.. points.Select(n => n / points[0])], enough * terms.Zip(points, (term, n) => n * term.Cost).Sum());
    }

    /// <summary>The power of n with which the variance of a mean over n Sobol' points falls.</summary>
    private static double SobolRate(IForwardModel model)
    {
        const int Points = 32;
        Estimate Trial(SamplingMethod method, int samples) =>
            SerialSampler.Run(model, new SamplingSettings(method, samples, Seed: ulong.MaxValue));
        double OfOneObservation(Estimate run) =>
            Math.Pow(run.StandardError.FrobeniusNorm, 2) * (run.DegreesOfFreedom + 1);
        double fall = OfOneObservation(Trial(SamplingMethod.MonteCarlo, 2 * Points))
            / OfOneObservation(Trial(SamplingMethod.Sobol, 16 * Points));
        return fall > Points ? Math.Min(3, Math.Log(fall, Points)) : 1;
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

    /// <summary>One term of the telescoping sum, with the variance and the cost of a single point.</summary>
    private sealed record Term(double Variance, double Cost, double Rate)
    {
        public double VarianceOf(double points) => Variance * Math.Pow(points, -Rate);
    }
}
