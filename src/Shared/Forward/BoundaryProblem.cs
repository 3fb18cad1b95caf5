using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;

namespace EitCluster.Forward;

/// <summary>
/// The conductivity equation with its currents, K(w)X = Loads, so that Λ = LoadsᵀX. The unknowns are the nodes'
/// potentials and then the electrodes'. The elements are the triangles in order, then the edges under the electrodes,
/// then one that ties a boundary node to the ground. Every load sums to zero, so no current takes that way.
/// </summary>
internal sealed class BoundaryProblem
{
    private readonly Func<Matrix> loads;
    private readonly Lazy<EliminationTree> tree;
    private readonly double contactImpedance;

    private BoundaryProblem(Mesh mesh, int[][] electrodeNodes, double contactImpedance, Func<Matrix> loads)
    {
        (Mesh, this.contactImpedance, this.loads) = (mesh, contactImpedance, loads);
        var builder = new ElementSystem.Builder(dimension: 2);
        Span<double> k = stackalloc double[9];
        foreach (Triangle triangle in mesh.Triangles)
        {
            new TriangleElement(mesh, triangle).Stiffness(k);
            (double x, double y) = mesh.Centroid(triangle);
            builder.Add([triangle.A, triangle.B, triangle.C], k, [x, y]);
        }

        // The complete electrode model adds (1/z) ∫ (u − U)(v − V) ds under each electrode, whose potential is U.
        EdgeElectrodes = [.. electrodeNodes.SelectMany((nodes, e) => Enumerable.Repeat(e, nodes.Length - 1))];
        foreach ((int electrode, int[] nodes) in electrodeNodes.Index())
        {
            foreach ((int a, int b) in nodes.Zip(nodes.Skip(1)))
            {
                double h = mesh.Nodes[a].DistanceTo(mesh.Nodes[b]);
                builder.Add(
                    [a, b, mesh.Nodes.Length + electrode],
                    [h / 3, h / 6, -h / 2, h / 6, h / 3, -h / 2, -h / 2, -h / 2, h],
                    [mesh.Nodes[a].X, mesh.Nodes[a].Y]);
            }
        }

        (int ground, Point rightmost) = mesh.Nodes.Index().MaxBy(node => node.Item.X);
        builder.Add([ground], [1], [rightmost.X, rightmost.Y]);
        System = builder.Build();
        tree = new Lazy<EliminationTree>(() => new EliminationTree(System));
    }

    public Mesh Mesh { get; }

    public ElementSystem System { get; }

    /// <summary>The ordering of the whole system, found on first use.</summary>
    public EliminationTree Tree => tree.Value;

    /// <summary>For each element after the triangles, but the last, the electrode that it lies under.</summary>
    public int[] EdgeElectrodes { get; }

    /// <param name="domain">Whose centroid fixes where the currents start; by default the mesh's own outline.</param>
    public static BoundaryProblem Fourier(Mesh mesh, int frequencies, Shape? domain = null) =>
        new(mesh, [], 0, () => CurrentPatterns.FourierLoads(mesh, domain ?? mesh.Outline(), frequencies));

    /// <param name="patterns">The current into each electrode (row) in each injection (column).</param>
    public static BoundaryProblem WithElectrodes(Mesh mesh, Shape domain, Electrodes electrodes, Matrix patterns) =>
        new(mesh, mesh.NodesUnder(electrodes, domain), electrodes.ContactImpedance, () =>
        {
            var loads = new Matrix(mesh.Nodes.Length + electrodes.Count, patterns.Columns);
            patterns.Values.CopyTo(loads.Values, mesh.Nodes.Length * patterns.Columns);
            return loads;
        });

    /// <summary>A new matrix with a row per unknown and a column per current.</summary>
    public Matrix Loads() => loads();

    /// <summary>The elements' weights in a uniform body. Overwrite the first ones to vary the triangles' σ.</summary>
    /// <param name="contactImpedances">One per electrode; by default the electrodes' common one.</param>
    public double[] Weights(double conductivity, double[]? contactImpedances = null)
    {
        double[] weights = new double[System.Count];
        Array.Fill(weights, conductivity);
        foreach ((int edge, int electrode) in EdgeElectrodes.Index())
            weights[Mesh.Triangles.Length + edge] = 1 / (contactImpedances?[electrode] ?? contactImpedance);
        return weights;
    }
}
