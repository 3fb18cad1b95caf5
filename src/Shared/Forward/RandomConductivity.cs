using System.Diagnostics;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Studies;

namespace EitCluster.Forward;

/// <summary>The whole anomaly's conductivity. Cells and variables are numbered pixel by pixel.</summary>
internal sealed class RandomConductivity(IReadOnlyList<Expansion> pixels)
{
    private readonly int[] firstCells = RunningTotals(pixels, pixel => pixel.Cells);
    private readonly int[] firstVariables = RunningTotals(pixels, pixel => pixel.Terms);

    public IReadOnlyList<Expansion> Pixels => pixels;

    public int Cells => firstCells[^1];

    public int Variables => firstVariables[^1];

    public bool HasFields => Cells > pixels.Count;

    public static RandomConductivity Of(IReadOnlyList<Pixel> pixels, Mesh mesh) =>
        new([.. pixels.Select((pixel, q) => Expand(pixel, mesh, region: q + 1))]);

    public static RandomConductivity Constant(IEnumerable<double> conductivities) =>
        new([.. conductivities.Select(Expansion.Constant)]);

    public int FirstCell(int pixel) => firstCells[pixel];

    public int FirstVariable(int pixel) => firstVariables[pixel];

    /// <summary>Every cell's conductivity at a point of the unit cube.</summary>
    public void Evaluate(ReadOnlySpan<double> point, Span<double> conductivities)
    {
        for (int q = 0; q < pixels.Count; q++)
            pixels[q].Evaluate(point[firstVariables[q]..], conductivities[firstCells[q]..firstCells[q + 1]]);
    }

    /// <summary>E σ of every cell.</summary>
    public double[] Means() => PerCell((pixel, cell) => pixel.Mean(cell));

    /// <summary>E(σ⁻¹)⁻¹ of every cell.</summary>
    public double[] HarmonicMeans() => PerCell((pixel, cell) => pixel.HarmonicMean(cell));

    public double[] PerCell(Func<Expansion, int, double> value) =>
        [.. pixels.SelectMany(pixel => Enumerable.Range(0, pixel.Cells).Select(cell => value(pixel, cell)))];

    private static Expansion Expand(Pixel pixel, Mesh mesh, int region) => pixel.Law switch
    {
        ConstantLaw law => Expansion.Constant(law.Value),
        UniformLaw law => new(false, (law.Min + law.Max) / 2, Single((law.Max - law.Min) / 2 / Expansion.UniformReach)),
        LogNormalLaw law => new(true, law.Mu, Single(law.Sigma)),
        UniformFieldLaw law => Positive(pixel, law, Field(pixel, mesh, region, false, law.Mean, law.Sd)),
        LogNormalFieldLaw law => Field(pixel, mesh, region, true, law.Mu, law.Sigma),
        _ => throw new UnreachableException(),
    };

    private static Expansion Field(Pixel pixel, Mesh mesh, int region, bool isLogNormal, double centre, double spread)
    {
        Covariance covariance = ((FieldLaw)pixel.Law).Covariance;
        Triangle[] cells = Array.FindAll(mesh.Triangles, triangle => triangle.Region == region);
        if (covariance.Terms > KarhunenLoeve.MostTerms(cells.Length))
        {
            throw pixel.Fault(
                $"{covariance.Terms:N0} terms on {cells.Length:N0} triangles are past the limit of "
                + $"{Limits.FieldValues:N0} for their product. Lower terms to {KarhunenLoeve.MostTerms(cells.Length)}, "
                + "or use a coarser mesh.");
        }

        var field = KarhunenLoeve.Expand([.. cells.Select(mesh.Centroid)], [.. cells.Select(mesh.Area)], covariance);
        Vectors.Scale(spread, field.Modes.Values);
        return new Expansion(isLogNormal, centre, field.Modes, field.VarianceKept);
    }

    private static Expansion Positive(Pixel pixel, UniformFieldLaw law, Expansion field)
    {
        double reach = Enumerable.Range(0, field.Cells).Max(field.Reach);
        return reach < law.Mean ? field : throw pixel.Fault(
            $"the field can reach 0: with its {field.Terms} terms at their extremes, the conductivity falls to "
            + $"{law.Mean - reach:G3}. Lower sd to {0.99 * law.Sd * law.Mean / reach:G3}, keep fewer terms, or use "
            + "law = \"lognormal-field\".");
    }

    private static Matrix Single(double mode) => new(1, 1, [mode]);

    private static int[] RunningTotals(IReadOnlyList<Expansion> pixels, Func<Expansion, int> count)
    {
        int[] totals = new int[pixels.Count + 1];
        for (int q = 0; q < pixels.Count; q++)
            totals[q + 1] = totals[q] + count(pixels[q]);
        return totals;
    }
}
