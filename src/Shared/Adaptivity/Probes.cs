using EitCluster.LinearAlgebra;

namespace EitCluster.Adaptivity;

/// <summary>The few samples at which a mesh's error is measured. They depend on no seed of the study's.</summary>
internal static class Probes
{
    /// <summary>
    /// A Latin hypercube's centres, in pairs that mirror each other. What is linear in the variables cancels in a pair,
    /// as it does in the mean.
    /// </summary>
    public static double[][] Of(int variables, int pairs)
    {
        if (variables == 0)
            return [[]];
        var random = new Random(1);
        double[][] points = [.. Enumerable.Range(0, 2 * pairs).Select(_ => new double[variables])];
        for (int v = 0; v < variables; v++)
        {
            foreach ((int pair, int stratum) in Enumerable.Range(0, pairs).OrderBy(_ => random.Next()).Index())
            {
                (double quantile, int side) = ((stratum + 0.5) / points.Length, random.Next(2));
                (points[2 * pair + side][v], points[2 * pair + 1 - side][v]) = (quantile, 1 - quantile);
            }
        }

        return points;
    }

    /// <summary>The norm of the mean of these differences, counting on no cancellation between pairs.</summary>
    public static double Distance(IEnumerable<Matrix> differences) =>
        differences.Chunk(2).Average(pair => Mean(pair).FrobeniusNorm);

    /// <summary>The norm of E L, roughly. If the maps all but cancel, a tenth of theirs.</summary>
    public static double Size(Matrix[] maps) =>
        Math.Max(Mean(maps).FrobeniusNorm, maps.Average(m => m.FrobeniusNorm) / 10);

    private static Matrix Mean(Matrix[] maps) => 1.0 / maps.Length * maps.Aggregate((sum, map) => sum + map);
}
