using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using MathNet.Numerics.Distributions;

namespace EitCluster.Sampling;

/// <summary>The sampling error after some samples, relative to ‖L‖ in the Frobenius norm.</summary>
/// <param name="RelativeInterval">The half-width of the 95% interval.</param>
internal sealed record ErrorRecord(long Samples, double RelativeStandardError, double RelativeInterval);

/// <summary>The sample mean of L, with the standard error of each entry.</summary>
internal sealed record Estimate(Matrix Mean, Matrix StandardError, long Samples, long DegreesOfFreedom)
{
    /// <summary>Past this, Student's quantiles change by 0.01% at most, and their evaluation loses digits.</summary>
    private const long MostDegreesOfFreedom = 20_000;

    /// <summary>Each entry's standard deviation. Null if some samples' spreads were not kept.</summary>
    public Matrix? Deviation { get; init; }

    /// <summary>The means of the model's extras, with their standard errors.</summary>
    public IReadOnlyList<(double Mean, double StandardError)> Extras { get; init; } = [];

    /// <summary>How many standard errors a 95% interval reaches.</summary>
    public double Quantile => StudentT.InvCDF(0, 1, Math.Min(DegreesOfFreedom, MostDegreesOfFreedom), 0.975);

    public double RelativeStandardError =>
        StandardError.FrobeniusNorm is var norm and > 0 ? norm / Mean.FrobeniusNorm : 0;

    /// <summary>
    /// t·‖standard error‖/‖L‖, which bounds the relative error 95% of the time when all entries move together, and
    /// more often when they do not.
    /// </summary>
    public double RelativeInterval => Quantile * RelativeStandardError;

    public ErrorRecord Error => new(Samples, RelativeStandardError, RelativeInterval);

    /// <param name="lane">The moments of a lane's samples; every lane has the same number.</param>
    public static Estimate From(SamplingPlan plan, Func<int, Moments> lane)
    {
        Moments[][] lanes =
        [
            .. Enumerable.Range(0, plan.Blocks.Count).Select(block =>
                Enumerable.Range(0, plan.Replicates).Select(replicate => lane(plan.Lane(block, replicate))).ToArray()),
        ];
        static Moments Pooled(IEnumerable<Moments> parts) => parts.Aggregate((earlier, next) => earlier.Then(next));

        // The independent observations are the samples themselves, or the means of the replicates.
        Moments[] observed = Array.ConvertAll(lanes, replicates => replicates is [var only]
            ? only
            : Pooled(replicates.Select(each => new Moments(1, each.Mean, new double[each.Mean.Length]))));
        Moments[] samples = Array.ConvertAll(lanes, Pooled);
        (double n, long count) = (observed[0].Count, samples[0].Count);
        double Error(int block, int i) => Math.Sqrt(observed[block].Spread[i] / (n * (n - 1)));
        double Variance(int block, int i) => plan.HasSquares
            ? Math.Max(0, samples[block].Mean[^(plan.Blocks[block].Entries - i)] - Math.Pow(samples[block].Mean[i], 2))
            : samples[block].Spread[i] / (count - 1);

        return new Estimate(Whole((block, i) => observed[block].Mean[i]), Whole(Error), count, observed[0].Count - 1)
        {
            Deviation =
                samples.All(each => each.Spread.Length > 0) ? Whole((block, i) => Math.Sqrt(Variance(block, i))) : null,
            Extras = [.. Enumerable.Range(plan.Blocks[0].Entries, plan.Extras)
                .Select(i => (observed[0].Mean[i], Error(0, i)))],
        };

        Matrix Whole(Func<int, int, double> entry) => CurrentBlock.Unpack(
            plan.Currents,
                [.. plan.Blocks.SelectMany((block, b) => Enumerable.Range(0, block.Entries).Select(i => entry(b, i)))]);
    }
}
