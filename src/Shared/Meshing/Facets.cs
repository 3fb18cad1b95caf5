using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>The nodes of a side or a triangle in ascending order, which two cells that share it agree on.</summary>
internal readonly record struct FacetKey(int Low, int Middle, int High)
{
    public static FacetKey Of(ReadOnlySpan<int> nodes)
    {
        (int a, int b, int c) = (nodes[0], nodes[1], nodes.Length == 3 ? nodes[2] : Simplex.None);
        (int low, int high) = (Math.Min(a, Math.Min(b, c)), Math.Max(a, Math.Max(b, c)));
        return new FacetKey(low, a ^ b ^ c ^ low ^ high, high);
    }

    public static FacetKey Of(Mesh mesh, int facet) =>
        Of([mesh.NodeOf(facet, 0), mesh.NodeOf(facet, 1), mesh.Dimension == 3 ? mesh.NodeOf(facet, 2) : Simplex.None]);
}

/// <summary>The facets of a mesh as pieces of a surface.</summary>
internal static class Facets
{
    extension(Mesh mesh)
    {
        public int[] NodesOf(int facet) => [.. Enumerable.Range(0, mesh.Dimension).Select(k => mesh.NodeOf(facet, k))];

        public double Length(Edge edge) => mesh.Nodes[edge.Low].DistanceTo(mesh.Nodes[edge.High]);

        /// <summary>
        /// The point that is u of the way from a facet's first node to its second, and v to its third.
        /// </summary>
        public Point OnFacet(int facet, double u, double v)
        {
            Point Corner(int k) => LagrangeElement.Corner((facet + k) % mesh.Corners);
            return mesh.At(facet / mesh.Corners, (1 - u - v) * Corner(0) + u * Corner(1) + v * Corner(2));
        }

        /// <summary>The outward normal of the straight facet, as long as the facet is large.</summary>
        public Point Spread(int facet)
        {
            Point Along(int k) => mesh.Nodes[mesh.NodeOf(facet, k)] - mesh.Nodes[mesh.NodeOf(facet, 0)];
            return mesh.Dimension == 2
                ? -Along(1).Perpendicular
                : (facet % 2 - 0.5) * Along(1).VectorProduct(Along(2));
        }

        /// <summary>The edges that only one of these triangles has.</summary>
        public IEnumerable<Edge> Rim(IEnumerable<int> facets) => facets
            .SelectMany(f => Edge.Pairs(3).Select(pair => Edge.Of(mesh.NodeOf(f, pair.I), mesh.NodeOf(f, pair.J))))
            .CountBy(edge => edge).Where(count => count.Value == 1).Select(count => count.Key);

        /// <summary>A cell's area or volume as it is curved, and that times its centroid.</summary>
        public (double Measure, Point Moment) Mass(int cell)
        {
            Simplex corners = mesh.Cells[cell];
            if (!mesh.IsCurved(cell))
                return (mesh.Measure(corners), mesh.Measure(corners) * mesh.Centroid(corners));
            var rule = Quadrature.Gauss(mesh.Dimension, Math.Min(4, mesh.Curving!.Element.Order + 1));
            (double measure, Point moment) = (0, default);
            foreach (((Point place, Jacobian jacobian), double weight) in mesh.Map(cell, rule).Zip(rule.Weights))
                (measure, moment) =
                    (measure + weight * jacobian.Determinant, moment + weight * jacobian.Determinant * place);
            return (measure, moment);
        }
    }
}
