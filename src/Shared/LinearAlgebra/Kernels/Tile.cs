using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EitCluster.LinearAlgebra.Kernels;

/// <summary>
/// The operations that all dense work reduces to, on tiles of <see cref="Rows"/> rows and 8, 16 or 24 columns, at the
/// widest vector width that the processor has. Operands lie in panels, whose rows are <see cref="Stride"/> apart.
/// </summary>
internal static unsafe class Tile
{
    public const int Rows = 8;
    public const int Stride = 24;

    public static int VectorBits =>
        Vector512.IsHardwareAccelerated ? 512 : Vector256.IsHardwareAccelerated ? 256 : 128;

    /// <summary>Rounds up to whole tiles.</summary>
    public static int Pad(int count) => (count + Rows - 1) / Rows * Rows;

    /// <summary>The number of panels that hold this many columns.</summary>
    public static int Panels(int columns) => (columns + Stride - 1) / Stride;

    /// <summary>target += weight·source, for a row of a panel or a part of one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(double weight, double* source, double* target, nint count)
    {
        (nint j, Vector256<double> factor) = (0, Vector256.Create(weight));
        for (; j + 4 <= count; j += 4)
        {
            Vector256.MultiplyAddEstimate(factor, Vector256.Load(source + j), Vector256.Load(target + j))
                .Store(target + j);
        }

        for (; j < count; j++)
            target[j] = double.MultiplyAddEstimate(weight, source[j], target[j]);
    }

    /// <summary>Copies an 8 × 8 tile, with its rows and columns exchanged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose(double* source, double* target)
    {
        for (double* end = source + Rows; source < end; source++, target += Stride)
        {
            Vector256.Create(source[0], source[Stride], source[2 * Stride], source[3 * Stride]).Store(target);
            Vector256.Create(source[4 * Stride], source[5 * Stride], source[6 * Stride], source[7 * Stride])
                .Store(target + 4);
        }
    }

    /// <inheritdoc cref="Tile{T}.SubtractProduct"/>
    public static void SubtractProduct(int depth, double* a, double* b, double* c, int width, nint cStride = Stride)
    {
        if (Vector512.IsHardwareAccelerated)
            Tile<Lanes512>.SubtractProduct(depth, a, b, c, width, cStride);
        else if (Vector256.IsHardwareAccelerated)
            Tile<Lanes256>.SubtractProduct(depth, a, b, c, width, cStride);
        else
            Tile<Lanes128>.SubtractProduct(depth, a, b, c, width, cStride);
    }

    /// <inheritdoc cref="Tile{T}.Substitute"/>
    public static void Substitute<TSweep>(double* r, double* x, int width)
        where TSweep : struct, ISweep
    {
        if (Vector512.IsHardwareAccelerated)
            Tile<Lanes512>.Substitute<TSweep>(r, x, width);
        else if (Vector256.IsHardwareAccelerated)
            Tile<Lanes256>.Substitute<TSweep>(r, x, width);
        else
            Tile<Lanes128>.Substitute<TSweep>(r, x, width);
    }

    /// <inheritdoc cref="Tile{T}.TryFactor"/>
    public static bool TryFactor(double* a) =>
        Vector512.IsHardwareAccelerated ? Tile<Lanes512>.TryFactor(a)
        : Vector256.IsHardwareAccelerated ? Tile<Lanes256>.TryFactor(a)
        : Tile<Lanes128>.TryFactor(a);
}

/// <summary>The order in which a triangular solve visits a tile's rows, fixed when the kernel is compiled.</summary>
internal interface ISweep
{
    /// <summary>Where the row of step <paramref name="i"/> starts.</summary>
    static abstract int Row(int i);

    /// <summary>Where the coefficient of step <paramref name="k"/>'s unknown in step <paramref name="i"/> is.</summary>
    static abstract int Entry(int k, int i);
}

/// <summary>Solves RᵀX = B.</summary>
internal readonly struct Downward : ISweep
{
    public static int Row(int i) => i * Tile.Stride;

    public static int Entry(int k, int i) => k * Tile.Stride + i;
}

/// <summary>Solves RX = B.</summary>
internal readonly struct Upward : ISweep
{
    public static int Row(int i) => (Tile.Rows - 1 - i) * Tile.Stride;

    public static int Entry(int k, int i) => (Tile.Rows - 1 - i) * Tile.Stride + Tile.Rows - 1 - k;
}
