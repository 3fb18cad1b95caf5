using EitCluster.FiniteElements;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>A mesh that knows nothing of the inclusions, with the P1 element of each triangle.</summary>
internal sealed class FitMesh
{
    public FitMesh(Mesh mesh)
    {
        Mesh = mesh;
        Areas = Array.ConvertAll(mesh.Cells, mesh.Measure);
        Centroids = Array.ConvertAll(mesh.Cells, mesh.Centroid);
        Sides = Array.ConvertAll(Areas, area => Math.Sqrt(4 * area / Math.Sqrt(3)));
        Gradients = new Point[3 * Areas.Length];
        var builder = new ElementSystem.Builder(2);
        var basis = new Basis(mesh, order: 1);
        double[] stiffness = new double[9];
        for (int t = 0; t < Areas.Length; t++)
        {
            Simplex corners = mesh.Cells[t];
            for (int k = 0; k < 3; k++)
                Gradients[3 * t + k] = mesh.Edges(corners).BarycentricGradient(k, 2);
            Stiffness.Of(basis, t, stiffness);
            builder.Add([corners.A, corners.B, corners.C], stiffness, [Centroids[t].X, Centroids[t].Y]);
        }

        // One more element ties a node to ground. The loads sum to zero, so no current flows through it.
        builder.Add([0], [1], [mesh.Nodes[0].X, mesh.Nodes[0].Y]);
        System = builder.Build();
    }

    public Mesh Mesh { get; }

    public double[] Areas { get; }

    public Point[] Centroids { get; }

    /// <summary>The side of the equilateral triangle with each triangle's area.</summary>
    public double[] Sides { get; }

    /// <summary>Entry 3t + k belongs to the hat function of corner k of triangle t.</summary>
    public Point[] Gradients { get; }

    public ElementSystem System { get; }

    /// <summary>Each triangle's mean of a field on the nodes.</summary>
    public double[] Means(double[] nodal) =>
        Array.ConvertAll(Mesh.Cells, t => (nodal[t.A] + nodal[t.B] + nodal[t.C]) / 3);
}
