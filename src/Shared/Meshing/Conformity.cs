using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Checks that cells from elsewhere make one conforming mesh, through which a current can flow.</summary>
internal static class Conformity
{
    /// <summary>The first fault in words, or null. Every cell must have a positive measure.</summary>
    /// <param name="numbers">What the user calls each cell; by default they count from 1.</param>
    public static string? FindFault(Mesh mesh, IReadOnlyList<long>? numbers = null)
    {
        (string kind, string kinds, string facets, string parts) = mesh.Dimension == 2
            ? ("triangle", "triangles", "sides", "surfaces")
            : ("tetrahedron", "tetrahedra", "faces", "volumes");
        string join = $"Make the {parts} share their borders: in Gmsh, with BooleanFragments or Coherence.";
        string Name(int cell) => $"{kind} {numbers?[cell] ?? cell + 1}";
        string Place(int cell) => mesh.Centroid(mesh.Cells[cell]).ToString(mesh.Dimension);

        int[] twins = mesh.Twins(), rim = [.. Enumerable.Range(0, twins.Length).Where(facet => twins[facet] < 0)];
        if ((Fold(mesh, twins) ?? Fork(mesh, twins, rim)) is var (one, other))
            return $"{kinds} overlap near {Place(one)}: {Name(one)} and {Name(other)}. {join}";
        if (Stray(twins, mesh.Corners) is var (stray, main))
        {
            return $"the mesh is disconnected: no chain of shared {facets} leads from {Name(stray)} at {Place(stray)} "
                + $"to {Name(main)} at {Place(main)}. {join}";
        }

        return Crack(mesh, rim) is var (cell, crack)
            ? $"the mesh is disconnected along a crack near {crack.ToString(mesh.Dimension)}, where {Name(cell)} "
                + $"meets another without sharing nodes. {join}"
            : null;
    }

    /// <summary>Two cells on the same side of the facet that they share.</summary>
    private static (int, int)? Fold(Mesh mesh, int[] twins)
    {
        for (int facet = 0; facet < twins.Length; facet++)
        {
            if (twins[facet] > facet && mesh.Spread(facet).Dot(mesh.Spread(twins[facet])) > 0)
                return (facet / mesh.Corners, twins[facet] / mesh.Corners);
        }

        return null;
    }

    /// <summary>A third cell at a facet, which leaves it without a twin there, and one of the other two.</summary>
    private static (int, int)? Fork(Mesh mesh, int[] twins, int[] rim)
    {
        Dictionary<FacetKey, int> lone = rim.ToDictionary(facet => FacetKey.Of(mesh, facet));
        for (int facet = 0; facet < twins.Length; facet++)
        {
            if (twins[facet] > facet && lone.TryGetValue(FacetKey.Of(mesh, facet), out int third))
                return (third / mesh.Corners, facet / mesh.Corners);
        }

        return null;
    }

    /// <summary>Two cells with no path between them, that of the smaller part first.</summary>
    private static (int, int)? Stray(int[] twins, int corners)
    {
        bool[] reached = new bool[twins.Length / corners];
        reached[0] = true;
        for (Stack<int> front = new([0]); front.TryPop(out int cell);)
        {
            foreach (int twin in twins.AsSpan(corners * cell, corners))
            {
                if (twin < 0 || reached[twin / corners])
                    continue;
                reached[twin / corners] = true;
                front.Push(twin / corners);
            }
        }

        int apart = Array.IndexOf(reached, false);
        return apart < 0 ? null : 2 * reached.AsSpan().Count(true) < reached.Length ? (0, apart) : (apart, 0);
    }

    /// <summary>A node of the boundary that lies on a boundary facet of which it is no corner.</summary>
    private static (int Cell, Point Place)? Crack(Mesh mesh, int[] rim)
    {
        int[] nodes = [.. rim.SelectMany(mesh.NodesOf).Distinct()];
        var tree = new BoxTree(Array.ConvertAll(nodes, node => Box.Of(mesh.Nodes[node])));
        foreach (int facet in rim)
        {
            int[] own = mesh.NodesOf(facet);
            var piece = new Triangle(mesh.Nodes[own[0]], mesh.Nodes[own[1]], mesh.Nodes[own[^1]]);
            double reach = 1e-6 * piece.A.DistanceTo(piece.B);
            foreach (int node in tree.Meeting(piece.Bounds.Grown(reach)).Select(i => nodes[i]))
            {
                if (!own.Contains(node) && piece.Nearest(mesh.Nodes[node]).DistanceTo(mesh.Nodes[node]) <= reach)
                    return (facet / mesh.Corners, mesh.Nodes[node]);
            }
        }

        return null;
    }
}
