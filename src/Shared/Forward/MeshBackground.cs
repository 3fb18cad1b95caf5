using EitCluster.FiniteElements;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;

namespace EitCluster.Forward;

/// <summary>The background of any body and any currents, from one finite-element solve.</summary>
internal sealed class MeshBackground : IBackground
{
    private readonly IReadOnlyList<double> layers;
    private readonly Lazy<CellLocator> locator;

    /// <param name="layers">The conductivity of each <see cref="Simplex.Layer"/>.</param>
    /// <param name="contactImpedances">One per electrode; by default the electrodes' common one.</param>
    public MeshBackground(
        BoundaryProblem problem, Shape domain, IReadOnlyList<double> layers, double[]? contactImpedances = null)
    {
        (Basis, Domain, this.layers) = (problem.Basis, domain, layers);
        Matrix loads = problem.Loads();
        Nodal = new SparseCholesky(problem.Tree).Factor(problem.Weights(layers, contactImpedances)).Solve(loads);
        Map = loads.TransposeTimes(Nodal).Symmetrised();
        Contacts = problem.ContactPoints(contactImpedances);
        locator = new Lazy<CellLocator>(() => new CellLocator(Basis.Mesh));
    }

    public Basis Basis { get; }

    /// <summary>u₀, with a row for each unknown.</summary>
    public Matrix Nodal { get; }

    public int Currents => Nodal.Columns;

    public Shape Domain { get; }

    public double Conductivity => layers[0];

    public bool IsUniform => layers.All(layer => layer == Conductivity);

    public Matrix Map { get; }

    public IEnumerable<ContactPoint> Contacts { get; }

    public double ConductivityAt(Point point) => layers[Basis.Mesh.Cells[locator.Value.Find(point).Cell].Layer];

    public Matrix Potentials(ReadOnlySpan<Point> points)
    {
        var potentials = new Matrix(points.Length, Currents);
        for (int p = 0; p < points.Length; p++)
        {
            (int cell, Point xi) = locator.Value.Find(points[p]);
            Basis.Values(Nodal, cell, xi, potentials.Row(p));
        }

        return potentials;
    }

    public void Gradients(Point z, Span<double> gradients)
    {
        (int cell, Point xi) = locator.Value.Find(z);
        Basis.Gradients(Nodal, cell, xi, gradients[..(Basis.Dimension * Currents)]);
    }
}
