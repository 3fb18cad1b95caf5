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

    private static int[] RunningTotals(IReadOnlyList<Expansion> pixels, Func<Expansion, int> count)
    {
        int[] totals = new int[pixels.Count + 1];
        for (int q = 0; q < pixels.Count; q++)
            totals[q + 1] = totals[q] + count(pixels[q]);
        return totals;
    }
}
