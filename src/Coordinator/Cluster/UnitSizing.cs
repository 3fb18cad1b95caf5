using EitCluster.Sampling;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// How long a unit should take. Short units lose little to a crash and even out the end of a run; long ones spare the
/// coordinator, which handles them all.
/// </summary>
/// <param name="SecondsPerThread">Added for each thread in the cluster, which caps the coordinator's load.</param>
internal sealed record UnitSizing(double Seconds, double SecondsPerThread)
{
    public static UnitSizing Local { get; } = new(0.05, 0.001);

    /// <summary>
    /// Allows 5 ms and 20 MB/s for each result, several times what it costs, so the coordinator mostly idles.
    /// </summary>
    public static UnitSizing Networked(SamplingPlan plan) =>
        new(0.4, 0.005 + plan.LengthOf(plan.Blocks[0]) * 16 / 20e6);

    /// <summary>
    /// The most samples for one unit: a share of what is left, but no longer or far shorter than wanted.
    /// </summary>
    public long Samples(double solvesPerSecond, int threads, long solvesLeft)
    {
        double wanted = solvesPerSecond * (Seconds + SecondsPerThread * threads);
        return (long)Math.Max(1, Math.Clamp(solvesLeft / (4.0 * threads), wanted / 16, wanted));
    }
}
