using EitCluster.Forward;

namespace EitCluster.Solvers;

/// <summary>The box of pixel conductivities for which a reduced basis is trained and validated.</summary>
internal sealed record ConductivityRange(double[] Low, double[] High)
{
    // A log-normal pixel is farther than this many standard deviations from its median once in 16,000 samples.
    private const double NormalReach = 4;

    public double[] GeometricCentre => At(_ => 0.5);

    public static ConductivityRange Of(RandomConductivity conductivity)
    {
        return new ConductivityRange(End(-1), End(1));

        double[] End(int side) => conductivity.PerCell((pixel, cell) => pixel.IsLogNormal
            ? Math.Exp(pixel.Centre + side * NormalReach * pixel.Modes[0, cell])
            : pixel.Centre + side * pixel.Reach(cell));
    }

    public bool Contains(ReadOnlySpan<double> conductivities)
    {
        for (int q = 0; q < Low.Length; q++)
        {
            if (conductivities[q] < Low[q] || conductivities[q] > High[q])
                return false;
        }

        return true;
    }

    /// <summary>
    /// Points inside, evenly spread in log σ; then corners at random; then the corners at which all pixels, or all but
    /// one, are at the same end.
    /// </summary>
    public IEnumerable<double[]> Points(int inside, int corners, int seed)
    {
        var random = new Random(seed);
        int[][] strata = [.. Low.Select(_ => Enumerable.Range(0, inside).OrderBy(_ => random.Next()).ToArray())];
        IEnumerable<double[]> points =
        [
            .. Enumerable.Range(0, inside).Select(k => At(q => (strata[q][k] + random.NextDouble()) / inside)),
            .. Enumerable.Range(0, corners).Select(_ => At(_ => random.Next(2))),
            .. from odd in Enumerable.Range(-1, Low.Length + 1)
               from end in Enumerable.Range(0, 2)
               select At(q => q == odd ? 1 - end : end),
        ];
        return points.DistinctBy(point => string.Join(' ', point));
    }

    private double[] At(Func<int, double> fraction) =>
        [.. Low.Select((low, q) => low * Math.Pow(High[q] / low, fraction(q)))];
}
