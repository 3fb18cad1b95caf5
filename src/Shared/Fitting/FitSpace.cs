using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>
/// Where the fit works: the domain moved to the origin and scaled to the unit disk's area, which in two dimensions
/// changes no potential, with a coarse mesh on it.
/// </summary>
internal sealed class FitSpace
{
    /// <summary>Cells this far from the boundary count as the interior.</summary>
    private const double Margin = 0.1;

    private readonly IBackground background;
    private readonly Matrix potentials;

    public FitSpace(IBackground background)
    {
        this.background = background;
        Frame = new Frame(background.Domain.Centroid, Math.Sqrt(background.Domain.Measure / Math.PI));
        Coarse = new FitMesh(CoarseMesher.Build((FlatShape)background.Domain.In(Frame)));
        potentials = Potentials(Coarse);
        Wall = Coarse.Mesh.Outline();
        double[] depths = Array.ConvertAll(Coarse.Centroids, Wall.DistanceToOutline);
        double margin = Math.Min(Margin, depths.Max() / 2);
        double[] interior = [.. depths.Select(depth => depth > margin ? 1.0 : 0), 0];
        InteriorGram = potentials.TransposeTimes(Coarse.System.Times(interior, potentials));
    }

    public Frame Frame { get; }

    /// <summary>The coarse mesh's outline.</summary>
    public Polygon Wall { get; }

    public FitMesh Coarse { get; }

    /// <summary>σ₀ ∫ ∇u₀·∇u₀ᵀ over the interior: how strongly each current probes it.</summary>
    public Matrix InteriorGram { get; }

    /// <param name="basis">A column for each combination of the background's currents.</param>
    public Scattering CoarseModel(Matrix basis) => new(Coarse, potentials * basis);

    public Scattering Model(FitMesh mesh, Matrix basis) => new(mesh, Potentials(mesh) * basis);

    private Matrix Potentials(FitMesh mesh) =>
        Math.Sqrt(background.Conductivity) * background.Potentials(Array.ConvertAll(mesh.Mesh.Nodes, Frame.Global));
}
