using EitCluster.Adaptivity;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Runs;

/// <summary>The relative error that the mesh leaves in L, from a second mesh at the mean conductivity.</summary>
internal sealed record MeshError(double Relative, int SecondMeshNodes)
{
    // A mesh with fewer nodes than this is too coarse to tell the rate of convergence.
    private const int FewestNodes = 2_000;

    // Refining a larger mesh would cost more than the run it serves.
    private const int MostNodesToRefine = 250_000;

    /// <summary>Null if the mesh can be neither coarsened nor, at a fair cost, refined.</summary>
    /// <param name="full">The study's own problem, on its own mesh.</param>
    public static MeshError? Of(Study study, Mesh mesh, FullModel full)
    {
        if (SecondMesh(study, mesh) is not { } second)
            return null;
        double[] pixels = Representative(full.Conductivity, study.Domain.Conductivity);
        Matrix own = full.Map([.. full.Conductivity.Pixels.SelectMany((p, q) => Vectors.Filled(p.Cells, pixels[q]))]);
        Matrix other =
            FullModel.Of(Discretisation.Of(study, second, 1), RandomConductivity.Constant(pixels)).Map(pixels);

        // Richardson: the error falls as h², and so as one over the number of nodes.
        double error = (own - other).FrobeniusNorm / Math.Abs(1 - (double)mesh.Nodes.Length / second.Nodes.Length);
        return new MeshError(error == 0 ? 0 : error / own.FrobeniusNorm, second.Nodes.Length);
    }

    private static Mesh? SecondMesh(Study study, Mesh mesh)
    {
        int nodes = mesh.Nodes.Length;
        if (study.Domain.Mesh is not null)
            return nodes <= MostNodesToRefine
                ? StudyMeshes.Given(study with { Domain = study.Domain with { Mesh = mesh.Refined() } }) : null;

        return (nodes / 4 >= FewestNodes ? TryMesh(study, nodes / 4) : null)
            ?? (nodes <= MostNodesToRefine ? TryMesh(study, 4 * nodes) : null);
    }

    /// <summary>Null if the outlines are too intricate for so few nodes.</summary>
    private static Mesh? TryMesh(Study study, int nodes)
    {
        try
        {
            return StudyMeshes.Given(study with { MeshNodes = nodes });
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>Each pixel's mean; or its harmonic mean, if the means leave no anomaly to measure.</summary>
    private static double[] Representative(RandomConductivity conductivity, double background)
    {
        double[] PerPixel(Func<Expansion, int, double> value) =>
            [.. conductivity.Pixels.Select(p => Enumerable.Range(0, p.Cells).Average(cell => value(p, cell)))];

        double[] means = PerPixel((pixel, cell) => pixel.Mean(cell));
        return means.Any(mean => Math.Abs(mean / background - 1) > 1e-6)
            ? means
            : PerPixel((pixel, cell) => pixel.HarmonicMean(cell));
    }
}
