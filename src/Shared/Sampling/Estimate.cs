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

    public double RelativeStandardError =>
        StandardError.FrobeniusNorm is var norm and > 0 ? norm / Mean.FrobeniusNorm : 0;

    /// <summary>
    /// t·‖standard error‖/‖L‖, which bounds the relative error 95% of the time when all entries move together, and
    /// more often when they do not.
    /// </summary>
    public double RelativeInterval =>
        StudentT.InvCDF(0, 1, Math.Min(DegreesOfFreedom, MostDegreesOfFreedom), 0.975) * RelativeStandardError;

    public ErrorRecord Error => new(Samples, RelativeStandardError, RelativeInterval);

    /// <param name="lane">The moments of a lane's samples; every lane has the same number.</param>
    public static Estimate From(SamplingPlan plan, Func<int, Moments> lane)
    {
        // The independent observations are the samples themselves, or the means of the replicates.
        Moments Observations(int block) => plan.LanesKeepSpread
            ? lane(plan.Lane(block, 0))
            : Enumerable.Range(0, plan.Replicates)
                .Select(replicate => lane(plan.Lane(block, replicate)).Mean)
                .Select(mean => new Moments(1, mean, new double[mean.Length]))
                .Aggregate((earlier, next) => earlier.Then(next));

        Moments[] blocks = [.. Enumerable.Range(0, plan.Blocks.Count).Select(Observations)];
        double n = blocks[0].Count;
        double[] means = [.. blocks.SelectMany(block => block.Mean)];
        double[] errors = [.. blocks.SelectMany(block => block.Spread)];
        for (int i = 0; i < errors.Length; i++)
            errors[i] = Math.Sqrt(errors[i] / (n * (n - 1)));
        return new Estimate(
            CurrentBlock.Unpack(plan.Currents, means),
            CurrentBlock.Unpack(plan.Currents, errors),
            lane(0).Count * plan.Replicates,
            blocks[0].Count - 1);
    }
}
