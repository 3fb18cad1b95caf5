using System.Numerics;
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

    /// <summary>Writes factor·(xxᵀ + yyᵀ + zzᵀ), for two or three rows of length n.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Outer(double factor, ReadOnlySpan<double> rows, int n, Span<double> packed)
    {
        ReadOnlySpan<double> x = rows[..n], y = rows.Slice(n, n), z = rows[^n..];
        (int width, double third) = (Vector<double>.Count, rows.Length > 2 * n ? factor : 0);

        // Rows are written from the last, each in whole vectors from its end. What spills over a row's start falls on
        // the row before, which is yet to be written.
        for (int i = n - 1, end = Length(n); i >= 0; end -= n - i, i--)
        {
            (double a, double b, double c, int j) = (factor * x[i], factor * y[i], third * z[i], n);
            for (; j > i && j >= width && end - n + j >= width; j -= width)
            {
                int at = j - width;
                Vector<double> sum =
                    a * Vector.Create(x[at..]) + b * Vector.Create(y[at..]) + c * Vector.Create(z[at..]);
                sum.CopyTo(packed[(end - n + at)..]);
            }

            for (; j > i; j--)
                packed[end - n + j - 1] = a * x[j - 1] + b * y[j - 1] + c * z[j - 1];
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
