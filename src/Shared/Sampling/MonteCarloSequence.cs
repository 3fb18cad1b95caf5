namespace EitCluster.Sampling;

/// <summary>Independent uniform points. Variables 2k and 2k + 1 of point i come from Philox's counter (i, k).</summary>
/// <param name="stream">Goes into the counter's top bits, so that different streams are independent.</param>
internal sealed class MonteCarloSequence(ulong seed, byte stream = 0) : IPointSequence
{
    public void Draw(long index, Span<double> point)
    {
        for (int variable = 0; variable < point.Length; variable += 2)
        {
            (ulong low, ulong high) = Philox.Bits(seed, (ulong)index, (ulong)stream << 56 | (uint)variable / 2);
            point[variable] = Philox.Uniform(low);
            if (variable + 1 < point.Length)
                point[variable + 1] = Philox.Uniform(high);
        }
    }
}
