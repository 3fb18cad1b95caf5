using System.Numerics;
using System.Runtime.CompilerServices;

namespace EitCluster.Sampling;

/// <summary>
/// The direction numbers of the Sobol' sequence, as 64-bit binary fractions. Each variable takes the next primitive
/// polynomial, and the initial numbers, among seeded candidates, whose two-dimensional projections with the earlier
/// variables are best.
/// </summary>
/// <remarks>
/// Over the first N points, the scrambled estimate of ∫∫(x − ½)(y − ½) has a variance proportional to
/// Σᵢ φ(xᵢ)φ(yᵢ)/N, where φ(x) = 1 − 7/4ᵖ and p is the place of x's first binary 1. Summing φ over the earlier
/// variables first judges a candidate against all of them in one pass. The search only adds and multiplies, so every
/// machine finds the same numbers.
/// </remarks>
internal static class DirectionNumbers
{
    /// <summary>The numbers per variable: one for each bit of an index.</summary>
    public const int Count = 48;

    // Candidates are judged on the first 2, 4, … 2¹⁴ points.
    private const int JudgedBits = 14;

    private const ulong SearchSeed = 1;

    private static readonly double[] Phi = [.. Enumerable.Range(1, 65).Select(p => 1 - Math.ScaleB(7, -2 * p))];

    private static readonly Lock Gate = new();
    private static readonly List<ulong[]> Found = [];

    // Σⱼ φ(xᵢⱼ)/j over the variables found so far, in Gray-code order. The early variables of a field matter most.
    private static readonly double[] Earlier = new double[1 << JudgedBits];
    private static uint polynomial = 1;

    /// <summary>Found on first use, and the same however many variables follow.</summary>
    public static ReadOnlySpan<ulong> Of(int variable)
    {
        lock (Gate)
        {
            if (Found.Count == 0)
                Accept([.. Enumerable.Range(0, Count).Select(k => 1UL << (63 - k))]);
            while (Found.Count <= variable)
            {
                polynomial = PrimitivePolynomials.After(polynomial);
                int candidates = Math.Clamp(1024 / Found.Count, 8, 64);
                Accept(Enumerable.Range(0, candidates).Select(Candidate).MinBy(Variance)!);
            }

            return Found[variable];
        }
    }

    // For xˢ + a₁xˢ⁻¹ + … + 1, the numbers after the first s are vₖ = a₁vₖ₋₁ ⊕ … ⊕ vₖ₋ₛ ⊕ vₖ₋ₛ/2ˢ.
    private static ulong[] Candidate(int number)
    {
        int s = PrimitivePolynomials.Degree(polynomial);
        ulong[] v = new ulong[Count];
        for (int k = 0; k < s; k++)
            v[k] = (Philox.Bits(SearchSeed, polynomial, (ulong)(number * Count + k)).Low | 1) << (63 - k);
        for (int k = s; k < Count; k++)
        {
            v[k] = v[k - s] >> s;
            for (int j = 1; j <= s; j++)
                v[k] ^= v[k - j] * (polynomial >> (s - j) & 1);
        }

        return v;
    }

    /// <summary>The product of the variances at each power of two, but for a constant factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Variance(ulong[] v)
    {
        (double[] phi, double[] earlier) = (Phi, Earlier);
        (ulong x, double sum, double product) = (0, earlier[0], 1);
        for (int i = 1; i < earlier.Length; i++)
        {
            x ^= v[BitOperations.TrailingZeroCount(i)];
            sum += phi[BitOperations.LeadingZeroCount(x)] * earlier[i];
            if ((i & (i + 1)) == 0)
                product *= sum;
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accept(ulong[] v)
    {
        Found.Add(v);
        (double[] phi, double[] earlier, double weight, ulong x) = (Phi, Earlier, 1.0 / Found.Count, 0);
        for (int i = 0; i < earlier.Length; x ^= v[BitOperations.TrailingZeroCount(++i)])
            earlier[i] += weight * phi[BitOperations.LeadingZeroCount(x)];
    }
}
