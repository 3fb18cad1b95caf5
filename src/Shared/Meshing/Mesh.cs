using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>A facet of the boundary that lies under an electrode, counted from 0.</summary>
internal readonly record struct Contact(int Facet, int Electrode);

/// <summary>
/// A conforming mesh of triangles or of tetrahedra, in which every node is a corner of a cell. With n corners to a
/// cell, facet n·t + k of cell t has the corners k, k + 1, … in turn, and lacks only the one before k.
/// </summary>
internal sealed record Mesh(Point[] Nodes, Simplex[] Cells)
{
    /// <summary>Null if all cells are straight.</summary>
    public Curving? Curving { get; init; }

    public Contact[] Contacts { get; init; } = [];

    public int Corners => Cells[0].Corners;

    public int Dimension => Corners - 1;

    /// <summary>What the cells are, in the plural.</summary>
    public string CellName => Dimension == 2 ? "triangles" : "tetrahedra";

    /// <summary>The area or volume of the straight cell.</summary>
    public double Measure(Simplex cell) => Edges(cell).Determinant / (cell.Corners == 3 ? 2 : 6);

    /// <summary>That of the straight cell.</summary>
    public Point Centroid(Simplex cell) =>
        (Nodes[cell.A] + Nodes[cell.B] + Nodes[cell.C] + (cell.Corners == 3 ? default : Nodes[cell.D])) / cell.Corners;

    /// <summary>The Jacobian of the straight cell: its edges from corner 0.</summary>
    public Jacobian Edges(Simplex cell) => new(
        Nodes[cell.B] - Nodes[cell.A],
        Nodes[cell.C] - Nodes[cell.A],
        cell.Corners == 3 ? Point.Along(2) : Nodes[cell.D] - Nodes[cell.A]);

    public bool IsCurved(int cell) => Curving?.Bends[cell] is not null;

    /// <summary>Where a point of the reference simplex lies in a cell.</summary>
    public Point At(int cell, Point xi) => Map(cell, xi).Place;

    /// <summary>The same, with its derivative.</summary>
    public (Point Place, Jacobian Jacobian) Map(int cell, Point xi)
    {
        Jacobian edges = Edges(Cells[cell]);
        (Point bend, Jacobian slope) = IsCurved(cell) ? Curving!.At(cell, xi) : default;
        return (Nodes[Cells[cell].A] + edges * xi + bend, edges + slope);
    }

    /// <summary>The same at every point of a rule.</summary>
    public (Point Place, Jacobian Jacobian)[] Map(int cell, Quadrature rule)
    {
        (Point origin, Jacobian edges) = (Nodes[Cells[cell].A], Edges(Cells[cell]));
        (Point Place, Jacobian Jacobian)[] map =
            IsCurved(cell) ? Curving!.At(cell, rule) : new (Point, Jacobian)[rule.Count];
        for (int q = 0; q < map.Length; q++)
            map[q] = (origin + edges * rule.Points[q] + map[q].Place, edges + map[q].Jacobian);
        return map;
    }

    /// <summary>The cell that a facet belongs to, and the corner that the facet lacks.</summary>
    public (int Cell, int Opposite) Facing(int facet) => (facet / Corners, (facet + Dimension) % Corners);

    public int FacetOpposite(int cell, int corner) => Corners * cell + (corner + 1) % Corners;

    /// <summary>One of a facet's nodes, of which there are as many as dimensions.</summary>
    public int NodeOf(int facet, int k) => Cells[facet / Corners][(facet + k) % Corners];

    /// <summary>For each facet, the one that lies against it, or −1 on the boundary.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Twins()
    {
        // Facets that wait for their twin are chained from their lowest node.
        int[] twins = new int[Corners * Cells.Length], next = new int[twins.Length], first = new int[Nodes.Length];
        Array.Fill(first, -1);
        for (int facet = 0; facet < twins.Length; facet++)
        {
            (int Low, int, int) key = SortedNodes(facet);
            ref int link = ref first[key.Low];
            while (link >= 0 && SortedNodes(link) != key)
                link = ref next[link];
            twins[facet] = link;
            if (link >= 0)
                (twins[link], link) = (facet, next[link]);
            else
                (next[facet], link) = (-1, facet);
        }

        return twins;
    }

    /// <summary>The facets that have no twin, those round holes too.</summary>
    public int[] BoundaryFacets() => [.. Twins().Index().Where(twin => twin.Item < 0).Select(twin => twin.Index)];

    /// <summary>Those that are joined, through their nodes, to the rightmost node.</summary>
    public int[] OuterFacets()
    {
        int[] facets = BoundaryFacets();
        IEnumerable<int> NodesOf(int facet) => Enumerable.Range(0, Dimension).Select(k => NodeOf(facet, k));
        ILookup<int, int> atNode =
            facets.SelectMany(NodesOf, (facet, node) => (facet, node)).ToLookup(p => p.node, p => p.facet);
        List<int> front = [atNode.MaxBy(group => Nodes[group.Key].X)!.Key];
        HashSet<int> reached = [.. front];
        for (int i = 0; i < front.Count; i++)
            front.AddRange(atNode[front[i]].SelectMany(NodesOf).Where(reached.Add));
        return Array.FindAll(facets, facet => reached.Contains(NodeOf(facet, 0)));
    }

    /// <summary>A mesh that was made in a frame's coordinates, in the body's own.</summary>
    public Mesh Global(Frame frame) =>
        this with { Nodes = Array.ConvertAll(Nodes, frame.Global), Curving = Curving?.Scaled(frame.Unit) };

    private (int, int, int) SortedNodes(int facet)
    {
        (int a, int b, int c) = (NodeOf(facet, 0), NodeOf(facet, 1), NodeOf(facet, Dimension - 1));
        (int low, int high) = (Math.Min(a, Math.Min(b, c)), Math.Max(a, Math.Max(b, c)));
        return (low, Dimension == 2 ? high : a ^ b ^ c ^ low ^ high, high);
    }
}
