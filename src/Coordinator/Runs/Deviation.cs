using EitCluster.Coordinator.Cluster;
using EitCluster.LinearAlgebra;
using EitCluster.Sampling;

namespace EitCluster.Coordinator.Runs;

/// <summary>The standard deviation of each entry of L, and how many samples it comes from.</summary>
internal sealed record Deviation(Matrix Entries, long Samples)
{
    private const double MostRepeatedFlops = 3e10;

    /// <summary>
    /// A format-1 checkpoint of Sobol' points holds only means, so its first samples are solved again.
    /// </summary>
    public static Deviation Of(RunPlan plan, SamplingOutcome sampling)
    {
        Estimate estimate = sampling.Estimate;
        if (estimate.Deviation is null)
        {
            long affordable = 1L << (int)Math.Log2(Math.Max(1, MostRepeatedFlops / plan.Model.FlopsPerSample));
            estimate = SerialSampler.Run(
                plan.Model,
                    sampling.Plan.Settings with { Samples = Math.Min(estimate.Samples, affordable), Tolerance = null });
        }

        return new Deviation(estimate.Deviation!, estimate.Samples);
    }
}
