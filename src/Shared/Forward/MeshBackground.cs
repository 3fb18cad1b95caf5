using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;

namespace EitCluster.Forward;

/// <summary>The background of any domain and any currents, from one finite-element solve.</summary>
internal sealed class MeshBackground : IBackground
{
    private readonly Mesh mesh;
    private readonly Matrix nodal;
    private readonly TriangleLocator locator;

    /// <param name="weights">The background's weights; by default, uniform with the electrodes' own impedance.</param>
    public MeshBackground(BoundaryProblem problem, Shape domain, double conductivity, double[]? weights = null)
    {
        (mesh, Domain, Conductivity) = (problem.Mesh, domain, conductivity);
        Matrix loads = problem.Loads();
        nodal = new SparseCholesky(problem.Tree).Factor(weights ?? problem.Weights(conductivity)).Solve(loads);
        Map = loads.TransposeTimes(nodal).Symmetrised();
        locator = new TriangleLocator(mesh);
    }

    public int Currents => nodal.Columns;

    public Shape Domain { get; }

    public double Conductivity { get; }

    public Matrix Map { get; }

    public Matrix Potentials(ReadOnlySpan<Point> points)
    {
        var potentials = new Matrix(points.Length, Currents);
        for (int p = 0; p < points.Length; p++)
        {
            Triangle triangle = mesh.Triangles[locator.Find(points[p])];
            var element = new TriangleElement(mesh, triangle);
            for (int corner = 0; corner < 3; corner++)
                Vectors.AddScaled(element.Hat(corner, points[p]), nodal.Row(triangle[corner]), potentials.Row(p));
        }

        return potentials;
    }

    public void Gradients(Point z, Span<double> x, Span<double> y)
    {
        Triangle triangle = mesh.Triangles[locator.Find(z)];
        var element = new TriangleElement(mesh, triangle);
        x[..Currents].Clear();
        y[..Currents].Clear();
        for (int corner = 0; corner < 3; corner++)
        {
            Vectors.AddScaled(element.Gradient(corner).X, nodal.Row(triangle[corner]), x[..Currents]);
            Vectors.AddScaled(element.Gradient(corner).Y, nodal.Row(triangle[corner]), y[..Currents]);
        }
    }
}
