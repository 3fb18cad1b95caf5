using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EitCluster.Sampling;

/// <summary>The count, mean and spread Σ(x − mean)² of some samples, entry by entry.</summary>
/// <param name="Spread">Empty where it was not kept.</param>
internal sealed record Moments(long Count, double[] Mean, double[] Spread)
{
    /// <summary>Whether every number is finite and no spread is negative.</summary>
    public bool IsSound =>
        TensorPrimitives.IsFiniteAll<double>(Mean)
        && (Spread.Length == 0
            || (TensorPrimitives.IsFiniteAll<double>(Spread) && TensorPrimitives.Min<double>(Spread) >= 0));

    /// <summary>
    /// Chan, Golub and LeVeque's update of the first set, in place: with δ = m₂ − m₁ and n = n₁ + n₂,
    /// m = m₁ + δ·n₂/n and S = S₁ + S₂ + δ²·n₁n₂/n. Equal samples have δ = 0 and so a spread of exactly 0. No product
    /// is fused, so every CPU gives the same bits. The spread of a single sample is never read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static unsafe void Pool(
        long n1, Span<double> mean1, Span<double> spread1, long n2, Span<double> mean2, Span<double> spread2)
    {
        int length = mean1.Length;
        bool keepsSpread = !spread1.IsEmpty;
        if (mean2.Length != length || spread2.Length != spread1.Length || (keepsSpread && spread1.Length != length))
            throw new ArgumentException("The moments are of different quantities.", nameof(mean2));

        double share = (double)n2 / (n1 + n2), weight = n1 * share;
        Vector512<double> shares = Vector512.Create(share), weights = Vector512.Create(weight);
        fixed (double* m1 = mean1, s1 = spread1, m2 = mean2, s2 = spread2)
        {
            nint i = 0;
            for (; i <= length - Vector512<double>.Count; i += Vector512<double>.Count)
            {
                Vector512<double> first = Vector512.Load(m1 + i), delta = Vector512.Load(m2 + i) - first;
                (first + delta * shares).Store(m1 + i);
                if (keepsSpread)
                {
                    Vector512<double> within =
                        (n1 > 1 ? Vector512.Load(s1 + i) : default) + (n2 > 1 ? Vector512.Load(s2 + i) : default);
                    (within + delta * delta * weights).Store(s1 + i);
                }
            }

            for (; i < length; i++)
            {
                double delta = m2[i] - m1[i];
                m1[i] += delta * share;
                if (keepsSpread)
                    s1[i] = (n1 > 1 ? s1[i] : 0) + (n2 > 1 ? s2[i] : 0) + delta * delta * weight;
            }
        }
    }

    /// <summary>The moments of these samples followed by the later ones.</summary>
    public Moments Then(Moments later)
    {
        var both = new Moments(Count + later.Count, [.. Mean], later.Spread.Length > 0 ? [.. Spread] : []);
        Pool(Count, both.Mean, both.Spread, later.Count, later.Mean, Spread.Length > 0 ? later.Spread : []);
        return both;
    }
}
