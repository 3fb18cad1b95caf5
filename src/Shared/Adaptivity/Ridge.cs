using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Adaptivity;

/// <summary>A part of the turn round a ridge that one material fills.</summary>
internal readonly record struct Wedge(double Angle, int Region, int Layer);

/// <summary>
/// A node of a flat mesh, or an edge of a solid one, at which outlines meet at an angle. The potential there goes like
/// rᵞ with γ below 1, which no polynomial follows.
/// </summary>
/// <param name="Wedges">In order round it.</param>
/// <param name="IsOpen">Whether the wedges start and end at the boundary.</param>
internal sealed record Ridge(int[] Nodes, Wedge[] Wedges, bool IsOpen, bool EndsElectrode)
{
    // A slighter kink than this is left to bisection.
    private const double Kink = 0.05;

    public static List<Ridge> All(Mesh mesh)
    {
        int[] twins = mesh.Twins();
        Dictionary<int, int> electrodes = mesh.Contacts.ToDictionary(contact => contact.Facet, c => c.Electrode);
        static (int, int) Material(Simplex cell) => (cell.Region, cell.Layer);
        HashSet<Edge> seen = [];
        List<Ridge> ridges = [];

        // The boundary comes first, so that a fan that ends there is walked from an end.
        foreach (int facet in Enumerable.Range(0, twins.Length).OrderBy(facet => twins[facet] >= 0))
        {
            (int cell, int apex) = mesh.Facing(facet);
            if (twins[facet] >= 0 && Material(mesh.Cells[cell]) == Material(mesh.Cells[twins[facet] / mesh.Corners]))
                continue;
            for (int k = 0; k < mesh.Dimension; k++)
            {
                int[] nodes =
                    [.. Enumerable.Range(0, mesh.Dimension).Where(i => i != k).Select(i => mesh.NodeOf(facet, i))];
                if (!seen.Add(Edge.Of(nodes[0], nodes[^1])))
                    continue;
                (Wedge[] wedges, int last) = Fan(mesh, twins, nodes, cell, apex);
                bool isOpen = twins[facet] < 0;
                bool ends = isOpen && electrodes.GetValueOrDefault(facet, -1) != electrodes.GetValueOrDefault(last, -1);
                bool straight = wedges.Length == (isOpen ? 1 : 2) && Math.Abs(wedges[0].Angle - Math.PI) < Kink;
                if (ends || !straight)
                    ridges.Add(new Ridge(nodes, wedges, isOpen, ends));
            }
        }

        return ridges;
    }

    /// <summary>How far from the ridge one of its cells reaches, on average over its other corners.</summary>
    public double Reach(Mesh mesh, Simplex cell)
    {
        (Point from, Point along) = (mesh.Nodes[Nodes[0]], mesh.Nodes[Nodes[^1]] - mesh.Nodes[Nodes[0]]);
        return Enumerable.Range(0, cell.Corners).Select(corner => mesh.Nodes[cell[corner]] - from)
            .Sum(ray => along == default ? ray.Length : ray.VectorProduct(along).Length / along.Length) / 2;
    }

    /// <summary>
    /// Walks round the ridge, into a cell by the facet opposite a corner, and says which facet it left by.
    /// </summary>
    private static (Wedge[] Wedges, int Last) Fan(Mesh mesh, int[] twins, int[] nodes, int first, int entry)
    {
        List<Wedge> wedges = [];
        for (int t = first; ;)
        {
            Simplex cell = mesh.Cells[t];
            int exit =
                Enumerable.Range(0, cell.Corners).First(corner => corner != entry && !nodes.Contains(cell[corner]));
            Point middle = (LagrangeElement.Corner(cell.CornerAt(nodes[0]))
                + LagrangeElement.Corner(cell.CornerAt(nodes[^1]))) / 2;
            double angle = Dihedral(mesh.Map(t, middle).Jacobian, entry, exit, mesh.Dimension);
            if (wedges is [.., var previous] && (previous.Region, previous.Layer) == (cell.Region, cell.Layer))
                wedges[^1] = previous with { Angle = previous.Angle + angle };
            else
                wedges.Add(new Wedge(angle, cell.Region, cell.Layer));

            int facet = mesh.FacetOpposite(t, exit);
            if (twins[facet] < 0 || twins[facet] / mesh.Corners == first)
                return ([.. wedges], facet);
            (t, entry) = mesh.Facing(twins[facet]);
        }
    }

    /// <summary>The angle between the facets opposite two corners; 0 at a cusp.</summary>
    private static double Dihedral(Jacobian jacobian, int one, int other, int dimension)
    {
        (Point a, Point b) =
            (jacobian.BarycentricGradient(one, dimension), jacobian.BarycentricGradient(other, dimension));
        return Math.Atan2(a.VectorProduct(b).Length, -a.Dot(b)) is var angle && double.IsFinite(angle) ? angle : 0;
    }
}
