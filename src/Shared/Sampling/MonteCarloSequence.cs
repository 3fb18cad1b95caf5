namespace EitCluster.Sampling;

/// <summary>Independent uniform points. Variables 2k and 2k + 1 of point i come from Philox's counter (i, k).</summary>
internal sealed class MonteCarloSequence(ulong seed) : IPointSequence
{
    public void Draw(long index, Span<double> point)
    {
        for (int variable = 0; variable < point.Length; variable += 2)
        {
            (ulong low, ulong high) = Philox.Bits(seed, (ulong)index, (ulong)variable / 2);
            point[variable] = Philox.Uniform(low);
            if (variable + 1 < point.Length)
                point[variable + 1] = Philox.Uniform(high);
        }
    }
}
