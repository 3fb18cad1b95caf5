using System.Numerics;
using System.Runtime.CompilerServices;

namespace EitCluster.LinearAlgebra;

/// <summary>Working space for the largest eigenvalue of RRᵀ, where R has a few rows. Not thread-safe.</summary>
internal sealed class Gram(int size)
{
    /// <summary>After s squarings the result is at most 0.3/2ˢ too low, and it is never too high.</summary>
    private const int Squarings = 10;

    private readonly double[] gram = new double[size * size];
    private double[] power = new double[size * size], square = new double[size * size];

    /// <summary>tr(A·Aᵐ)/tr(Aᵐ) tends to the largest eigenvalue of A, and needs no starting vector.</summary>
    public double LargestEigenvalue(ReadOnlySpan<double> rows)
    {
        double trace = TimesTranspose(rows, 1, gram);
        if (trace == 0)
            return 0;
        for (int i = 0; i < gram.Length; i++)
            power[i] = gram[i] / trace;

        // The power is kept at a trace near 1, and equals its own square once a single direction is left.
        trace = 1;
        for (int step = 0; step < Squarings && (step == 0 || trace < 1 - 1e-6); step++)
        {
            trace = TimesTranspose(power, 1 / (trace * trace), square);
            (power, square) = (square, power);
        }

        return Dot(gram, power) / trace;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Vector<double> sums = default;
        int i = 0;
        for (; i <= a.Length - Vector<double>.Count; i += Vector<double>.Count)
            sums = Vector.MultiplyAddEstimate(new Vector<double>(a[i..]), new Vector<double>(b[i..]), sums);
        double sum = Vector.Sum(sums);
        for (; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    /// <summary>product = factor·RRᵀ; returns its trace.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double TimesTranspose(ReadOnlySpan<double> rows, double factor, Span<double> product)
    {
        int length = rows.Length / size;
        double trace = 0;
        for (int i = 0; i < size; i++)
        {
            ReadOnlySpan<double> row = rows.Slice(i * length, length);
            for (int j = 0; j <= i; j++)
                product[i * size + j] = product[j * size + i] = factor * Dot(row, rows.Slice(j * length, length));
            trace += product[i * size + i];
        }

        return trace;
    }
}
