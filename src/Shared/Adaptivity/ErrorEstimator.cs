using System.Collections.Concurrent;
using EitCluster.Forward;
using EitCluster.Meshing;
using EitCluster.Studies;

namespace EitCluster.Adaptivity;

/// <summary>Maps the error of a study's expected L on any of its meshes.</summary>
internal sealed class ErrorEstimator(Study study, PixelLaws laws)
{
    // Exponents are drawn about this often in all, and so more often for each ridge where the ridges are few.
    private const int Draws = 1 << 17;

    private readonly ConcurrentDictionary<string, Singularity> known = new();
    private double[][]? draws;

    /// <summary>A solid's solves are dear, and a lone variable or a smooth body needs few.</summary>
    public double[][] Samples { get; } =
        Probes.Of(laws.Variables, study.Dimension == 3 ? 1 : laws.Variables == 1 ? 2 : 3);

    public ErrorMap Of(Mesh mesh, int order) =>
        ErrorMap.Of(mesh, order, OrderComparison.Of(study, mesh, order, laws, Samples), Singularities);

    private Singularity[] Singularities(List<Ridge> ridges)
    {
        if (ridges.Count == 0)
            return [];
        int pairs = Math.Clamp(Draws / 2 / Math.Max(ridges.Count, laws.Variables), 32, 1024);
        draws ??= Array.ConvertAll(Probes.Of(laws.Variables, pairs), laws.Marginals);
        (double[][] probes, double[] layers) = (Array.ConvertAll(Samples, laws.Marginals), study.Layers);

        // Refinement leaves a ridge's wedges as they are, and in space the edges along one are mostly alike.
        static string Key(Ridge ridge) =>
            $"{ridge.IsOpen} {ridge.EndsElectrode} "
            + string.Join(' ', ridge.Wedges.Select(wedge => $"{wedge.Angle:F4} {wedge.Region} {wedge.Layer}"));
        Ridge[] fresh = [.. ridges.DistinctBy(Key).Where(ridge => !known.ContainsKey(Key(ridge)))];
        Dedicated.For(fresh.Length, () => i => known[Key(fresh[i])] = new Singularity(fresh[i], layers, draws, probes));
        return [.. ridges.Select(ridge => known[Key(ridge)])];
    }
}
