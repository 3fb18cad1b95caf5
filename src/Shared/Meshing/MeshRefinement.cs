using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>
/// Refines a mesh of any dimension by one step alone: an edge is split, and with it every cell round it, so the mesh
/// always conforms. New cells keep the geometry, region, layer and contacts of the cell that they came from.
/// </summary>
internal sealed class MeshRefinement
{
    // Sparing neighbours that are only a little longer saves two fifths of the cells in space, at the same error.
    private const double Slack = 1.3;

    // Within 20°.
    private const double SleeveCosine = 0.94;

    private readonly Mesh mesh;
    private readonly double unit;
    private readonly List<Point> nodes;
    private readonly List<Piece> pieces;
    private readonly List<List<int>> around;

    public MeshRefinement(Mesh mesh)
    {
        (this.mesh, unit, nodes) = (mesh, Box.Of(mesh.Nodes).Extent, [.. mesh.Nodes]);
        Point[] whole = [.. Enumerable.Range(0, mesh.Corners).Select(LagrangeElement.Corner)];
        pieces = [.. mesh.Cells.Select((cell, t) => new Piece(cell, t, whole, Halvings: 0))];
        around = nodes.ConvertAll(_ => new List<int>());
        for (int corner = 0; corner < mesh.Corners * pieces.Count; corner++)
            around[mesh.Cells[corner / mesh.Corners][corner % mesh.Corners]].Add(corner / mesh.Corners);
    }

    /// <summary>The nodes so far. Those of the first mesh keep their numbers.</summary>
    public IReadOnlyList<Point> Nodes => nodes;

    /// <summary>Splits an edge at a fraction of the way from its first end, and returns the new node.</summary>
    public int Split(int from, int to, double fraction)
    {
        int node = nodes.Count;
        around.Add([]);
        foreach (int index in CellsAt(Edge.Of(from, to)))
        {
            (Simplex cell, int origin, Point[] corners, int halvings) = pieces[index];
            (int near, int far) = (cell.CornerAt(from), cell.CornerAt(to));
            Point xi = corners[near] + fraction * (corners[far] - corners[near]);
            if (nodes.Count == node)
                nodes.Add(mesh.At(origin, xi));
            Piece Without(int corner) => new(
                cell.WithNode(corner, node),
                origin,
                [.. corners.Select((place, k) => k == corner ? xi : place)],
                fraction == 0.5 ? halvings + 1 : halvings);

            pieces[index] = Without(far);
            pieces.Add(Without(near));
            around[to].Remove(index);
            around[node].Add(index);
            for (int corner = 0; corner < cell.Corners; corner++)
                around[pieces[^1].Cell[corner]].Add(pieces.Count - 1);
        }

        return node;
    }

    /// <summary>
    /// Shrinks the cells at some nodes by a ratio, and fills the gap with a ring. Edges that run along a node's given
    /// directions keep their length, so the ring round a line is a thin sleeve.
    /// </summary>
    public void Ring(IEnumerable<(int Node, Point[] Along)> hubs, double ratio)
    {
        bool Follows(Point ray, Point way) => ray.Dot(way) > SleeveCosine * ray.Length * way.Length;
        (int Hub, int End)[] spokes =
        [
            .. from hub in hubs
               from end in around[hub.Node].SelectMany(
                   t => Enumerable.Range(0, mesh.Corners).Select(k => pieces[t].Cell[k])).Distinct()
               where end != hub.Node && !hub.Along.Any(way => Follows(nodes[end] - nodes[hub.Node], way))
               orderby Rank(Edge.Of(hub.Node, end)) descending
               select (hub.Node, end),
        ];

        // An edge between two hubs is split from both ends.
        Dictionary<Edge, int> splits = [];
        foreach ((int hub, int end) in spokes)
            splits[Edge.Of(hub, end)] = Split(hub, splits.GetValueOrDefault(Edge.Of(hub, end), end), ratio);
    }

    /// <summary>
    /// Halves each cell of the first mesh as often as is asked, always across its longest edge. A neighbour with a
    /// much longer edge is halved first (Rivara 1984), so shapes do not decay.
    /// </summary>
    public void Bisect(Func<int, int> halvingsOfCell)
    {
        Stack<Edge> path = new();
        for (int index = 0; index < pieces.Count; index++)
        {
            while (pieces[index].Halvings < halvingsOfCell(pieces[index].Origin))
            {
                for (path.Push(Longest(index)); path.TryPeek(out Edge edge);)
                {
                    Edge longer = CellsAt(edge).Select(Longest)
                        .FirstOrDefault(other => Length(other) > Slack * Length(edge), edge);
                    if (longer != edge)
                        path.Push(longer);
                    else
                        Split(path.Pop().Low, edge.High, 0.5);
                }
            }
        }
    }

    public Mesh ToMesh()
    {
        Dictionary<int, int> electrodes = mesh.Contacts.ToDictionary(contact => contact.Facet, c => c.Electrode);
        return new Mesh([.. nodes], [.. pieces.Select(piece => piece.Cell)])
        {
            Curving = mesh.Curving is null ? null
                : mesh.Curving with { Bends = Dedicated.Map<Piece, Point[]?>(pieces, () => BendsOf) },
            Contacts = electrodes.Count == 0 ? [] :
            [
                .. from piece in pieces.Index()
                   from corner in Enumerable.Range(0, mesh.Corners)
                   let facet = OriginalFacet(piece.Item, corner)
                   where electrodes.ContainsKey(facet)
                   select new Contact(mesh.FacetOpposite(piece.Index, corner), electrodes[facet]),
            ],
        };
    }

    private List<int> CellsAt(Edge edge) => around[edge.Low].FindAll(t => pieces[t].Cell.CornerAt(edge.High) >= 0);

    private double Length(Edge edge) => nodes[edge.Low].DistanceTo(nodes[edge.High]);

    private Edge Longest(int piece) => Edge.AllOf(pieces[piece].Cell).MaxBy(Rank);

    /// <summary>By length, to six digits, so that round-off does not decide between equal edges.</summary>
    private (long, int, int) Rank(Edge edge) =>
        ((long)Math.Round(1e6 * Math.Log(Length(edge) / unit)), edge.Low, edge.High);

    /// <summary>The first mesh's facet that holds the one opposite a piece's corner; −1 if none does.</summary>
    private int OriginalFacet(Piece piece, int corner) => Enumerable.Range(0, mesh.Corners)
        .Where(
            k => piece.Corners.Where((_, own) => own != corner).All(xi => LagrangeElement.Barycentric(xi, k) < 1e-14))
        .Select(k => mesh.FacetOpposite(piece.Origin, k))
        .FirstOrDefault(-1);

    private Point[]? BendsOf(Piece piece)
    {
        if (!mesh.IsCurved(piece.Origin) || piece.Cell == mesh.Cells[piece.Origin])
            return mesh.Curving!.Bends[piece.Origin];

        // The piece's corners have moved with the bend, so only what is not linear between them remains.
        (Point[] corners, Curving curving) = (piece.Corners, mesh.Curving!);
        Point Blend(Point xi, ReadOnlySpan<Point> at) =>
            at[0] + xi.X * (at[1] - at[0]) + xi.Y * (at[2] - at[0]) + xi.Z * (at[mesh.Dimension] - at[0]);
        Point[] whole =
            Array.ConvertAll(curving.Element.Nodes, xi => curving.At(piece.Origin, Blend(xi, corners)).Bend);
        Point[] bends = [.. curving.Element.Nodes.Select((xi, i) => whole[i] - Blend(xi, whole))];
        double shortest = Edge.AllOf(piece.Cell).Min(Length);
        return bends.Any(bend => bend.Length > 1e-14 * unit + 1e-10 * shortest) ? bends : null;
    }

    /// <param name="Corners">Where it lies in the reference simplex of its origin.</param>
    private sealed record Piece(Simplex Cell, int Origin, Point[] Corners, int Halvings);
}
