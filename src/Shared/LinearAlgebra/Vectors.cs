using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace EitCluster.LinearAlgebra;

/// <summary>Operations on plain vectors.</summary>
internal static class Vectors
{
    public static double[] Filled(int length, double value) => [.. Enumerable.Repeat(value, length)];

    /// <summary>x ← a·x.</summary>
    public static void Scale(double a, Span<double> x) => TensorPrimitives.Multiply(x, a, x);

    /// <summary>y ← y + a·x.</summary>
    public static void AddScaled(double a, ReadOnlySpan<double> x, Span<double> y) => MultiplyAdd(a, x, y, y);

    /// <summary>y ← a·y + x.</summary>
    public static void ScaleAndAdd(double a, Span<double> y, ReadOnlySpan<double> x) => MultiplyAdd(a, y, x, y);

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => TensorPrimitives.Dot(x, y);

    // TensorPrimitives has this too, but writes long results past the cache, from where the next step must fetch them.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MultiplyAdd(double a, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(x.Length, y.Length);
        ref double first = ref MemoryMarshal.GetReference(x), second = ref MemoryMarshal.GetReference(y);
        ref double target = ref MemoryMarshal.GetReference(result);
        var factor = Vector512.Create(a);
        nuint i = 0;
        for (; i + 8 <= (nuint)x.Length; i += 8)
        {
            Vector512<double> xi = Vector512.LoadUnsafe(ref first, i), yi = Vector512.LoadUnsafe(ref second, i);
            Vector512.MultiplyAddEstimate(factor, xi, yi).StoreUnsafe(ref target, i);
        }

        for (int k = (int)i; k < x.Length; k++)
            result[k] = double.MultiplyAddEstimate(a, x[k], y[k]);
    }
}
