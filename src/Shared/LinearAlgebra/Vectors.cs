using System.Numerics.Tensors;

namespace EitCluster.LinearAlgebra;

/// <summary>Operations on plain vectors.</summary>
internal static class Vectors
{
    public static double[] Filled(int length, double value) => [.. Enumerable.Repeat(value, length)];

    /// <summary>x ← a·x.</summary>
    public static void Scale(double a, Span<double> x) => TensorPrimitives.Multiply(x, a, x);

    /// <summary>y ← y + a·x.</summary>
    public static void AddScaled(double a, ReadOnlySpan<double> x, Span<double> y) =>
        TensorPrimitives.MultiplyAddEstimate(x, a, y, y);

    /// <summary>y ← a·y + x.</summary>
    public static void ScaleAndAdd(double a, Span<double> y, ReadOnlySpan<double> x) =>
        TensorPrimitives.MultiplyAddEstimate(y, a, x, y);

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => TensorPrimitives.Dot(x, y);
}
