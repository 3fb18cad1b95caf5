using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;

namespace EitCluster.Sampling;

/// <summary>
/// The count, mean and spread Σ(x − mean)² of some samples, entry by entry. The spread is empty where only means are
/// needed. Nothing changes an instance but the <see cref="UnitSampler"/> whose workspace it is.
/// </summary>
internal sealed class Moments(long count, double[] mean, double[] spread)
{
    public long Count { get; private set; } = count;

    public double[] Mean => mean;

    public double[] Spread => spread;

    public bool IsFinite =>
        TensorPrimitives.IsFiniteAll<double>(mean)
        && (spread.Length == 0
            || (TensorPrimitives.IsFiniteAll<double>(spread) && TensorPrimitives.Min<double>(spread) >= 0));

    /// <summary>The moments of these samples followed by the later ones.</summary>
    public Moments Then(Moments later)
    {
        Moments both = Copy();
        both.Absorb(later);
        return both;
    }

    public Moments Copy() => new(Count, [.. mean], Count == 1 ? new double[spread.Length] : [.. spread]);

    /// <summary>Starts again from one sample, which the caller writes into the span. Its spread is never read.</summary>
    public Span<double> Restart()
    {
        Count = 1;
        return mean;
    }

    /// <summary>
    /// Chan, Golub and LeVeque's update: with δ = m₂ − m₁, m = m₁ + δ·n₂/n and S = S₁ + S₂ + δ²·n₁n₂/n. Equal samples
    /// have δ = 0 and so a spread of exactly 0. No product is fused, so every CPU gives the same bits.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Absorb(Moments later)
    {
        if (later.Mean.Length != mean.Length || later.Spread.Length != spread.Length)
            throw new ArgumentException("The moments are of different quantities.", nameof(later));
        double share = (double)later.Count / (Count + later.Count), weight = Count * share;
        bool keepsSpread = spread.Length > 0, hasSpread1 = Count > 1, hasSpread2 = later.Count > 1;
        Count += later.Count;

        Span<double> m1 = mean, s1 = spread;
        ReadOnlySpan<double> m2 = later.Mean, s2 = later.Spread;
        int i = 0;
        for (; i <= m1.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            Vector<double> first = Vector.LoadUnsafe(ref m1[i]), delta = Vector.LoadUnsafe(in m2[i]) - first;
            (first + delta * share).StoreUnsafe(ref m1[i]);
            if (keepsSpread)
            {
                Vector<double> within = (hasSpread1 ? Vector.LoadUnsafe(ref s1[i]) : default)
                    + (hasSpread2 ? Vector.LoadUnsafe(in s2[i]) : default);
                (within + delta * delta * weight).StoreUnsafe(ref s1[i]);
            }
        }

        for (; i < m1.Length; i++)
        {
            double delta = m2[i] - m1[i];
            m1[i] += delta * share;
            if (keepsSpread)
                s1[i] = (hasSpread1 ? s1[i] : 0) + (hasSpread2 ? s2[i] : 0) + delta * delta * weight;
        }
    }
}
