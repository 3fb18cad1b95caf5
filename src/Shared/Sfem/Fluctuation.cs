using System.Numerics;
using System.Runtime.CompilerServices;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;

namespace EitCluster.Sfem;

/// <summary>
/// The matrix E[(σ − Eσ) ψ_α ψ_β] of one pixel's cells, on the modes where it is not zero. It is never formed. Each
/// mode carries <c>width</c> numbers, a multiple of <see cref="Vector{T}.Count"/>.
/// </summary>
internal sealed class Fluctuation
{
    private readonly Expansion pixel;
    private readonly int degree;

    // Per term, the pairs of modes that it couples: places in Modes, and the term's degree in each.
    private readonly (int Low, int High, int LowDegree, int HighDegree)[][] pairs;

    public Fluctuation(Expansion pixel, int firstVariable, ChaosBasis basis)
    {
        (this.pixel, degree) = (pixel, basis.Degree);
        int[][][] lines = basis.Lines[firstVariable..(firstVariable + pixel.Terms)];
        Modes = [.. lines.SelectMany(term => term).SelectMany(line => line).Distinct().Order()];
        pairs =
        [
            .. lines.Select(term => (
                from line in term
                let places = Array.ConvertAll(line, mode => Array.BinarySearch(Modes, mode))
                from low in Enumerable.Range(0, line.Length - 1)
                from high in Enumerable.Range(low + 1, pixel.IsLogNormal ? line.Length - 1 - low : 1)
                select (places[low], places[high], low, high)).ToArray()),
        ];
    }

    public int[] Modes { get; }

    /// <summary>y = E[(σ − Eσ) ψψᵀ] x in one cell.</summary>
    public void Apply(int cell, ReadOnlySpan<double> x, Span<double> y, int width)
    {
        if (pixel.IsLogNormal)
            ApplyHermite(cell, x, y, width);
        else
            ApplyLegendre(cell, x, y, width);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddScaled(double a, ReadOnlySpan<double> x, Span<double> y)
    {
        var factor = new Vector<double>(a);
        for (int i = 0; i < x.Length; i += Vector<double>.Count)
            Vector.MultiplyAddEstimate(factor, new Vector<double>(x[i..]), new Vector<double>(y[i..])).CopyTo(y[i..]);
    }

    // For uniform ξ of variance 1, E[ξ ψₙ₋₁ ψₙ] = √3 n/√(4n² − 1), and ξ couples nothing else.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyLegendre(int cell, ReadOnlySpan<double> x, Span<double> y, int width)
    {
        Span<double> recurrence = stackalloc double[degree + 1];
        for (int n = 1; n <= degree; n++)
            recurrence[n] = Expansion.UniformReach * n / Math.Sqrt(4.0 * n * n - 1);
        y.Clear();
        for (int k = 0; k < pairs.Length; k++)
        {
            double g = pixel.Modes[k, cell];
            foreach ((int low, int high, _, int n) in pairs[k])
            {
                AddScaled(g * recurrence[n], x.Slice(high * width, width), y.Slice(low * width, width));
                AddScaled(g * recurrence[n], x.Slice(low * width, width), y.Slice(high * width, width));
            }
        }
    }

    // For normal ξ, the weight e^(g·ξ) only shifts the distribution: E[σ ψψᵀ] = Eσ TᵀT, where T re-expands
    // ψ(ξ + g) in ψ(ξ). T lowers degrees, so it is exact in the basis, and it is a product over the variables.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ApplyHermite(int cell, ReadOnlySpan<double> x, Span<double> y, int width)
    {
        int stride = degree + 1;
        Span<double> shift = stackalloc double[stride * stride];
        x.CopyTo(y);

        // In place: the pairs are sorted by their lower mode, so each entry is read before it is changed.
        for (int k = 0; k < pairs.Length; k++)
        {
            FillShift(pixel.Modes[k, cell], shift);
            foreach ((int low, int high, int c, int a) in pairs[k])
                AddScaled(shift[c * stride + a], y.Slice(high * width, width), y.Slice(low * width, width));
        }

        for (int k = 0; k < pairs.Length; k++)
        {
            FillShift(pixel.Modes[k, cell], shift);
            for (int p = pairs[k].Length - 1; p >= 0; p--)
            {
                (int low, int high, int c, int a) = pairs[k][p];
                AddScaled(shift[c * stride + a], y.Slice(low * width, width), y.Slice(high * width, width));
            }
        }

        Vectors.AddScaled(-1, x, y);
        Vectors.Scale(pixel.Mean(cell), y);
    }

    // ψₐ(ξ + g) = Σ_c √(a!/c!) gᵃ⁻ᶜ/(a − c)! ψ_c(ξ).
    private void FillShift(double g, Span<double> shift)
    {
        for (int c = 0; c < degree; c++)
        {
            double entry = 1;
            for (int a = c + 1; a <= degree; a++)
                shift[c * (degree + 1) + a] = entry *= g * Math.Sqrt(a) / (a - c);
        }
    }
}
