namespace EitCluster.Sampling;

/// <summary>
/// Philox4x32-10, the counter-based generator of Salmon, Moraes, Dror and Shaw (SC11): a keyed bijection of 128-bit
/// counters, so that any random number can be had without those before it.
/// </summary>
internal static class Philox
{
    private const int Rounds = 10;
    private const ulong Multiplier0 = 0xD2511F53, Multiplier1 = 0xCD9E8D57;
    private const uint KeyStep0 = 0x9E3779B9, KeyStep1 = 0xBB67AE85;

    /// <summary>The 128 random bits of the counter (<paramref name="low"/>, <paramref name="high"/>).</summary>
    public static (ulong Low, ulong High) Bits(ulong key, ulong low, ulong high)
    {
        (uint k0, uint k1) = ((uint)key, (uint)(key >> 32));
        (uint c0, uint c1, uint c2, uint c3) = ((uint)low, (uint)(low >> 32), (uint)high, (uint)(high >> 32));
        for (int round = 0; round < Rounds; round++, k0 += KeyStep0, k1 += KeyStep1)
        {
            (ulong p0, ulong p1) = (Multiplier0 * c0, Multiplier1 * c2);
            (c0, c1, c2, c3) = ((uint)(p1 >> 32) ^ c1 ^ k0, (uint)p1, (uint)(p0 >> 32) ^ c3 ^ k1, (uint)p0);
        }

        return (((ulong)c1 << 32) | c0, ((ulong)c3 << 32) | c2);
    }

    /// <summary>(k + ½)/2⁵² for the top 52 bits k: exact in a double, and never 0 or 1.</summary>
    public static double Uniform(ulong bits) => ((bits >> 12) + 0.5) / (1L << 52);
}
