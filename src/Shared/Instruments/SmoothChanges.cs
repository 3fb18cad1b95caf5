using EitCluster.Fitting;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>What faint changes of the liquid do to L, to first order: a row for each change.</summary>
internal sealed class SmoothChanges
{
    /// <summary>The thickness of the layer under the surface that stands for a change of level, in radii.</summary>
    private const double SurfaceLayer = 0.1;

    public SmoothChanges(EmptyBody body, Matrix combinations)
    {
        Medium medium = body.Coarse.In(combinations);
        (Point[] nodes, int d, double top) = (medium.Mesh.Nodes, medium.Dimension, body.Domain.Bounds.Max.Z);
        Matrix nodal = medium.Solve(new double[medium.Measures.Length]).NodalSensitivities();

        double Level(Point node) => Math.Exp((node.Z - top) / SurfaceLayer) / (2 * SurfaceLayer);
        Uneven = Matrix.Create(d == 2 ? 2 : 4, nodes.Length, (k, i) => k < 3 ? nodes[i][k] : Level(nodes[i])) * nodal;

        double width = d == 2 ? 0.14 : 0.3;
        Point[] sites = [.. nodes.DistinctBy(
            node => (Math.Round(node.X / width), Math.Round(node.Y / width), Math.Round(node.Z / width)))];
        Haze = Matrix.Create(
            sites.Length, nodes.Length, (k, i) => Math.Exp(-(sites[k] - nodes[i]).LengthSquared / (width * width)))
            * nodal;
        for (int k = 0; k < Haze.Rows; k++)
            Vectors.Scale(Math.Pow(Haze.Row(k).SumOfSquares(), -0.25), Haze.Row(k));
    }

    /// <summary>A slope of ln σ along each axis, as from warming, and in a solid a rise of the surface.</summary>
    public Matrix Uneven { get; }

    /// <summary>A Gaussian bump at each site of a lattice, smaller where the data see more.</summary>
    public Matrix Haze { get; }
}
