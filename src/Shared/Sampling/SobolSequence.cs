using System.Numerics;

namespace EitCluster.Sampling;

/// <summary>
/// Sobol' points under a random linear scramble and a digital shift (Matoušek 1998). Every point is uniform in the
/// cube, every aligned power-of-two range of points is evenly spread, and replicates are independent.
/// </summary>
internal sealed class SobolSequence : IPointSequence
{
    /// <summary>Any variables after this many are independent uniform numbers, which keeps the mean unbiased.</summary>
    public const int MostVariables = 4096;

    private readonly ulong seed;
    private readonly ulong replicate;
    private readonly ulong[] shifts;
    private readonly ulong[][] directions;

    public SobolSequence(ulong seed, int replicate, int variables)
    {
        (this.seed, this.replicate) = (seed, (ulong)replicate);
        shifts = new ulong[Math.Min(variables, MostVariables)];
        directions = new ulong[shifts.Length][];
        for (int variable = 0; variable < shifts.Length; variable++)
        {
            shifts[variable] = RandomBits(variable, DirectionNumbers.Count);
            directions[variable] = Scrambled(variable);
        }
    }

    public void Draw(long index, Span<double> point)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((ulong)index, 1UL << DirectionNumbers.Count);
        for (int variable = 0; variable < shifts.Length; variable++)
        {
            ulong x = shifts[variable];
            for (long bits = index; bits != 0; bits &= bits - 1)
                x ^= directions[variable][BitOperations.TrailingZeroCount(bits)];
            point[variable] = Philox.Uniform(x);
        }

        for (int variable = shifts.Length; variable < point.Length; variable++)
            point[variable] = Philox.Uniform(RandomBits(variable, index));
    }

    // Times a random lower-triangular matrix with a unit diagonal: each digit toggles a random set of later ones.
    private ulong[] Scrambled(int variable)
    {
        ReadOnlySpan<ulong> plain = DirectionNumbers.Of(variable);
        ulong[] scrambled = new ulong[plain.Length];
        for (int digit = 0; digit < plain.Length; digit++)
        {
            ulong column = (RandomBits(variable, digit) | 1UL << 63) >> digit;
            for (int k = digit; k < plain.Length; k++)
                scrambled[k] ^= column * (plain[k] >> (63 - digit) & 1);
        }

        return scrambled;
    }

    // Monte Carlo's counters have none of the replicate's bits, so the two samplers share no random number.
    private ulong RandomBits(int variable, long number) =>
        Philox.Bits(seed, (ulong)number, (replicate + 1) << 32 | (uint)variable).Low;
}
