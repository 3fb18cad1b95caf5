using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra;

namespace EitCluster.Fitting;

/// <summary>Symmetric matrices as vectors: the upper triangle, row by row.</summary>
internal static class Packed
{
    public static int Length(int order) => order * (order + 1) / 2;

    /// <summary>The row and column of each packed entry.</summary>
    public static (int I, int J)[] Entries(int order) =>
        [.. Enumerable.Range(0, order).SelectMany(i => Enumerable.Range(i, order - i).Select(j => (i, j)))];

    public static double[] Of(Matrix a) => [.. Entries(a.Rows).Select(e => (a[e.I, e.J] + a[e.J, e.I]) / 2)];

    public static Matrix Unpack(ReadOnlySpan<double> packed, int order)
    {
        var a = new Matrix(order, order);
        for (int i = 0, k = 0; i < order; i++)
        {
            for (int j = i; j < order; j++)
                a[i, j] = a[j, i] = packed[k++];
        }

        return a;
    }

    /// <summary>Writes factor·(xxᵀ + yyᵀ).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Outer(double factor, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> packed)
    {
        for (int i = 0, k = 0; i < x.Length; i++)
        {
            (double a, double b) = (factor * x[i], factor * y[i]);
            for (int j = i; j < x.Length; j++)
                packed[k++] = a * x[j] + b * y[j];
        }
    }

    /// <summary>xyᵀ + yxᵀ.</summary>
    public static double[] Symmetric(double[] x, double[] y)
    {
        double[] packed = new double[Length(x.Length)];
        Bilinear(x, y, packed);
        for (int i = 0, k = 0; i < x.Length; k += x.Length - i++)
            packed[k] *= 2;
        return packed;
    }

    /// <summary>The coefficients c with c·pack(L) = xᵀLy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Bilinear(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> coefficients)
    {
        for (int i = 0, k = 0; i < x.Length; i++)
        {
            coefficients[k++] = x[i] * y[i];
            for (int j = i + 1; j < x.Length; j++)
                coefficients[k++] = x[i] * y[j] + x[j] * y[i];
        }
    }
}
