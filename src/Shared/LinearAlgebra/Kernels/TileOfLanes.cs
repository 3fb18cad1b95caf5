using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;
using static EitCluster.LinearAlgebra.Kernels.Tile;

namespace EitCluster.LinearAlgebra.Kernels;

/// <summary>
/// The tile kernels at one vector width. They are compiled optimised from their first call: a run is over before
/// tiered compilation would pay.
/// </summary>
internal static unsafe class Tile<T>
    where T : struct, ILanes<T>
{
    private interface ICount
    {
        static abstract int Value { get; }
    }

    // AVX-512 has 32 registers, enough for 8 × 3 sums and their operands; with 16 there is room for 4 × 3.
    // Left to itself the JIT calls this, and spills every sum to do so.
    private static int RowsInRegisters
    {
        [MethodImpl(AggressiveInlining)]
        get => T.Count == 8 ? 8 : 4;
    }

    /// <summary>C −= AᵀB, where A is depth × 8 and B is depth × width.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SubtractProduct(int depth, double* a, double* b, double* c, int width, nint cStride)
    {
        for (int j = 0; j < width; j += 3 * T.Count)
        {
            for (int i = 0; i < Rows; i += RowsInRegisters)
            {
                double* corner = c + i * cStride + j;
                if (width - j >= 3 * T.Count)
                    SubtractProduct<Three>(depth, a + i, b + j, corner, cStride);
                else if (width - j == 2 * T.Count)
                    SubtractProduct<Two>(depth, a + i, b + j, corner, cStride);
                else
                    SubtractProduct<One>(depth, a + i, b + j, corner, cStride);
            }
        }
    }

    /// <summary>Solves in place with the triangular tile that <see cref="TryFactor"/> left.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Substitute<TSweep>(double* r, double* x, int width)
        where TSweep : struct, ISweep
    {
        for (double* end = x + width; x < end; x += T.Count)
        {
            // x_i = (b_i − Σ_{k<i} r_ki x_k) / r_ii. Unrolled, so that the eight unknowns stay in registers.
            T x0 = Finish(0, default);
            T x1 = Finish(1, At(0, 1) * x0);
            T x2 = Finish(2, Add(1, 2, x1, At(0, 2) * x0));
            T x3 = Finish(3, Add(2, 3, x2, Add(1, 3, x1, At(0, 3) * x0)));
            T x4 = Finish(4, Add(3, 4, x3, Add(2, 4, x2, Add(1, 4, x1, At(0, 4) * x0))));
            T s5 = Add(3, 5, x3, Add(2, 5, x2, Add(1, 5, x1, At(0, 5) * x0)));
            T s6 = Add(3, 6, x3, Add(2, 6, x2, Add(1, 6, x1, At(0, 6) * x0)));
            T s7 = Add(3, 7, x3, Add(2, 7, x2, Add(1, 7, x1, At(0, 7) * x0)));
            T x5 = Finish(5, Add(4, 5, x4, s5));
            T x6 = Finish(6, Add(5, 6, x5, Add(4, 6, x4, s6)));
            Finish(7, Add(6, 7, x6, Add(5, 7, x5, Add(4, 7, x4, s7))));
        }

        [MethodImpl(AggressiveInlining)]
        T At(int k, int i) => T.Broadcast(r[TSweep.Entry(k, i)]);

        [MethodImpl(AggressiveInlining)]
        T Add(int k, int i, T unknown, T sum) => T.MultiplyAdd(T.Broadcast(r[TSweep.Entry(k, i)]), unknown, sum);

        [MethodImpl(AggressiveInlining)]
        T Finish(int i, T sum)
        {
            T unknown = (T.Load(x + TSweep.Row(i)) - sum) * T.Broadcast(r[TSweep.Entry(i, i)]);
            unknown.Store(x + TSweep.Row(i));
            return unknown;
        }
    }

    /// <summary>
    /// Replaces the upper triangle of an 8 × 8 tile by its Cholesky factor, with reciprocals on the diagonal, and the
    /// lower triangle by numbers of no meaning. False if the tile is not positive definite.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static bool TryFactor(double* a)
    {
        for (int k = 0; k < Rows; k++)
        {
            double* row = a + k * Stride;
            if (row[k] is not (> 0 and < double.PositiveInfinity))
                return false;
            double reciprocal = 1 / Math.Sqrt(row[k]);
            for (int j = Rows - T.Count; j + T.Count > k; j -= T.Count)
            {
                T scaled = T.Load(row + j) * T.Broadcast(reciprocal);
                scaled.Store(row + j);
                for (int i = k + 1; i < Rows && i < j + T.Count; i++)
                {
                    // Columns go right to left, so row[i] is scaled already if it lies in this vector, else not yet.
                    double factor = i >= j ? row[i] : row[i] * reciprocal;
                    double* target = a + i * Stride + j;
                    T.MultiplyAdd(T.Broadcast(-factor), scaled, T.Load(target)).Store(target);
                }
            }

            row[k] = reciprocal;
        }

        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private static void SubtractProduct<TVectors>(int depth, double* a, double* b, double* c, nint cStride)
        where TVectors : struct, ICount
    {
        // In a large matrix C is far from the core, and it is not needed until the sums are complete.
        if (Sse.IsSupported && depth >= 32)
        {
            for (double* row = c; row < c + RowsInRegisters * cStride; row += cStride)
            {
                Sse.Prefetch0(row);
                Sse.Prefetch0(row + TVectors.Value * T.Count - 1);
            }
        }

        Sums<TVectors> s0 = default, s1 = default, s2 = default, s3 = default;
        Sums<TVectors> s4 = default, s5 = default, s6 = default, s7 = default;
        for (double* end = a + (nint)depth * Stride; a < end; a += Stride, b += Stride)
        {
            T b0 = T.Load(b);
            T b1 = TVectors.Value > 1 ? T.Load(b + T.Count) : default;
            T b2 = TVectors.Value > 2 ? T.Load(b + 2 * T.Count) : default;
            s0.Add(a[0], b0, b1, b2);
            s1.Add(a[1], b0, b1, b2);
            s2.Add(a[2], b0, b1, b2);
            s3.Add(a[3], b0, b1, b2);
            if (RowsInRegisters == 8)
            {
                s4.Add(a[4], b0, b1, b2);
                s5.Add(a[5], b0, b1, b2);
                s6.Add(a[6], b0, b1, b2);
                s7.Add(a[7], b0, b1, b2);
            }
        }

        s0.SubtractFrom(c);
        s1.SubtractFrom(c += cStride);
        s2.SubtractFrom(c += cStride);
        s3.SubtractFrom(c += cStride);
        if (RowsInRegisters == 8)
        {
            s4.SubtractFrom(c += cStride);
            s5.SubtractFrom(c += cStride);
            s6.SubtractFrom(c += cStride);
            s7.SubtractFrom(c + cStride);
        }
    }

    /// <summary>One row of a tile's sums, held in up to three registers.</summary>
    private struct Sums<TVectors>
        where TVectors : struct, ICount
    {
        private T first, second, third;

        [MethodImpl(AggressiveInlining)]
        public void Add(double a, T b0, T b1, T b2)
        {
            T factor = T.Broadcast(a);
            T.Accumulate(ref first, factor, b0);
            if (TVectors.Value > 1)
                T.Accumulate(ref second, factor, b1);
            if (TVectors.Value > 2)
                T.Accumulate(ref third, factor, b2);
        }

        [MethodImpl(AggressiveInlining)]
        public readonly void SubtractFrom(double* c)
        {
            (T.Load(c) - first).Store(c);
            if (TVectors.Value > 1)
                (T.Load(c + T.Count) - second).Store(c + T.Count);
            if (TVectors.Value > 2)
                (T.Load(c + 2 * T.Count) - third).Store(c + 2 * T.Count);
        }
    }

    private readonly struct One : ICount
    {
        public static int Value => 1;
    }

    private readonly struct Two : ICount
    {
        public static int Value => 2;
    }

    private readonly struct Three : ICount
    {
        public static int Value => 3;
    }
}
