using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EitCluster.LinearAlgebra.Kernels;
using Subtree = (System.Runtime.Intrinsics.Vector512<double> Mean, System.Runtime.Intrinsics.Vector512<double> Spread);

namespace EitCluster.Sampling;

/// <summary>
/// Eight samples, pooled in one pass. <see cref="Moments.Pool"/> is bound by the cache, which shows beside the
/// cheapest solver; here the lowest three levels of the tree stay in registers. The operations, and so the bits, are
/// the same.
/// </summary>
internal sealed unsafe class SampleBatch(int entries)
{
    public const int Size = 8;

    private readonly int stride = Tile.Pad(entries);
    private readonly AlignedBuffer samples = new(Size * Tile.Pad(entries));

    public Span<double> this[int sample] => samples.Span.Slice(sample * stride, entries);

    /// <param name="mean">Padded to whole tiles.</param>
    /// <param name="spread">Likewise.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Pool(Span<double> mean, Span<double> spread)
    {
        nint n = stride;
        fixed (double* first = samples, m = mean[..stride], s = spread[..stride])
        {
            for (nint i = 0; i < n; i += Vector512<double>.Count)
            {
                double* x = first + i;
                Subtree all = Join(
                    Join(Pair(x, n), Pair(x + 2 * n, n), each: 2),
                    Join(Pair(x + 4 * n, n), Pair(x + 6 * n, n), each: 2),
                    each: 4);
                all.Mean.Store(m + i);
                all.Spread.Store(s + i);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Subtree Pair(double* x, nint stride)
    {
        Vector512<double> first = Vector512.Load(x), delta = Vector512.Load(x + stride) - first;
        return (first + delta * 0.5, delta * delta * 0.5);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Subtree Join(Subtree left, Subtree right, double each)
    {
        Vector512<double> delta = right.Mean - left.Mean;
        return (left.Mean + delta * 0.5, left.Spread + right.Spread + delta * delta * (each / 2));
    }
}
