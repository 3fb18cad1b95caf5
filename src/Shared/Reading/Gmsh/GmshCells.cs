using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Reading.Gmsh;

/// <summary>
/// A file's triangles or tetrahedra as a mesh: each cell once, with a positive measure and with its curving. Nodes that
/// are no corner are dropped, and the rest are ordered by tag.
/// </summary>
internal sealed class GmshCells
{
    // The ways in which a cell's corners may follow the file's. The first three keep a triangle's sense.
    private static readonly int[][] TriangleTurns = [[0, 1, 2], [1, 2, 0], [2, 0, 1], [0, 2, 1], [1, 0, 2], [2, 1, 0]];
    private static readonly int[][] TetrahedronTurns = [[0, 1, 2, 3], [0, 2, 1, 3]];

    private readonly GmshContents contents;
    private readonly string path;
    private readonly int dimension;
    private readonly GmshElements elements;
    private readonly Dictionary<long, int> numbers;
    private readonly int[] cellOf;
    private readonly double roundOff;

    public GmshCells(GmshContents contents, string path)
    {
        (this.contents, this.path, dimension) = (contents, path, contents.Elements[3].Count > 0 ? 3 : 2);
        elements = contents.Elements[dimension];
        if (elements.Count == 0)
        {
            throw Fault("the mesh has no triangles or tetrahedra. Mesh it with gmsh -2, or -3. Once there is any "
                + "physical group, Gmsh saves only what is in one, so give each surface or volume one.");
        }

        CheckNodes();
        long[] tags = elements.CornerTags();
        numbers = tags.Index().ToDictionary(tag => tag.Item, tag => tag.Index);
        var listed = new Mesh(Corners(tags), [.. Enumerable.Range(0, elements.Count).Select(i => Listed(i))]);
        Box bounds = Box.Of(listed.Nodes);
        roundOff = 1e-11 * bounds.Extent + 1e-15 * bounds.Center.Length;
        int[][] turns = dimension == 2 ? TriangleTurns : TetrahedronTurns;
        byte[] turnOf = Turns(listed);

        // Format 2.2 repeats an element for each of its physical groups.
        Dictionary<Simplex, int> known = new(elements.Count);
        List<int> firsts = [];
        cellOf = new int[elements.Count];
        for (int i = 0; i < cellOf.Length; i++)
        {
            Simplex key = Sorted(listed.Cells[i]);
            if (known.TryAdd(key, firsts.Count))
                firsts.Add(i);
            cellOf[i] = known[key];
        }

        Tags = [.. firsts.Select(i => elements[i].Tag)];
        Mesh = listed with { Cells = [.. firsts.Select(i => Turned(listed.Cells[i], turns[turnOf[i]]))] };
        if (elements[0].Kind is { Order: > 1 } kind)
        {
            (var element, int[][] places) =
                (LagrangeElement.Of(dimension, kind.Order), Array.ConvertAll(turns, kind.Places));
            Point[]?[] bends = [.. firsts.Select((i, cell) => Bends(element, Mesh.Cells[cell], i, places[turnOf[i]]))];
            Mesh = Mesh with { Curving = new Curving(element, bends) };
            CheckCurving(firsts);
        }
    }

    public Mesh Mesh { get; }

    /// <summary>Each cell's number in the file.</summary>
    public long[] Tags { get; }

    private string Noun => dimension == 2 ? "triangle" : "tetrahedron";

    public int CellOf(int element) => cellOf[element];

    /// <summary>−1 if it is no corner.</summary>
    public int NodeOf(long tag) => numbers.GetValueOrDefault(tag, -1);

    private static Simplex Turned(Simplex cell, int[] turn) =>
        new(cell[turn[0]], cell[turn[1]], cell[turn[2]], cell.D);

    private static Simplex Sorted(Simplex cell)
    {
        Span<int> nodes = [cell.A, cell.B, cell.C, cell.D];
        nodes.Sort();
        return new Simplex(nodes[0], nodes[1], nodes[2], nodes[3]);
    }

    private InputException Fault(string cause) => new($"{path}: {cause}");

    private InputException Fault(int element, Point near, string cause) =>
        Fault($"{Noun} {elements[element].Tag} near {near.ToString(dimension)} {cause}");

    private Simplex Listed(int element)
    {
        ReadOnlySpan<long> tags = elements.CornersOf(element);
        return new Simplex(
            numbers[tags[0]], numbers[tags[1]], numbers[tags[2]], dimension == 2 ? Simplex.None : numbers[tags[3]]);
    }

    private void CheckNodes()
    {
        for (int i = 0; i < elements.Count; i++)
        {
            if (elements[i].Kind != elements[0].Kind)
            {
                throw Fault(
                    $"{Noun} {elements[i].Tag} has order {elements[i].Kind.Order}, and {Noun} {elements[0].Tag} "
                    + $"has order {elements[0].Kind.Order}. Give them all one order.");
            }

            foreach (long tag in elements.NodesOf(i))
            {
                if (!contents.Nodes.TryGetValue(tag, out Point p))
                    throw Fault($"{Noun} {elements[i].Tag} has node {tag}, which is not among the $Nodes.");
                if (!(Math.Abs(p.X) + Math.Abs(p.Y) + Math.Abs(p.Z) <= Limits.Magnitude))
                    throw Fault($"node {tag} is at {p}, not within ±{Limits.Magnitude:0e0}.");
            }
        }
    }

    private Point Placed(long tag) => dimension == 2 ? contents.Nodes[tag] with { Z = 0 } : contents.Nodes[tag];

    private Point[] Corners(long[] tags)
    {
        Box box = Box.Of(Array.ConvertAll(tags, tag => contents.Nodes[tag]));
        if (dimension == 2 && box.Depth > 1e-6 * Math.Max(box.Width, box.Height))
        {
            throw Fault($"this is a 3-D mesh: z runs from {box.Min.Z:G6} to {box.Max.Z:G6}. But it has no tetrahedra. "
                + "Mesh it with gmsh -3, with every volume in a Physical Volume; or draw a flat domain "
                + "in the x-y plane.");
        }

        return box.Extent >= 1 / Limits.Magnitude
            ? Array.ConvertAll(tags, Placed)
            : throw Fault($"the mesh is {box.Extent:G3} wide, below the limit of {1 / Limits.Magnitude:0e0}.");
    }

    /// <summary>
    /// A triangle may run either way, and then goes counter-clockwise from its lowest node. The tetrahedra of one
    /// volume must agree, for one that does not is inside out.
    /// </summary>
    private byte[] Turns(Mesh listed)
    {
        byte[] turns = new byte[elements.Count];
        Dictionary<int, int> votes = [];
        foreach ((int i, Simplex cell) in listed.Cells.Index())
        {
            Jacobian edges = listed.Edges(cell);
            double square = edges.U.LengthSquared + edges.V.LengthSquared + (dimension - 2) * edges.W.LengthSquared;
            if (Math.Abs(edges.Determinant) <= 1e-12 * square * (dimension == 2 ? 1 : Math.Sqrt(square)))
            {
                throw Fault(i, listed.Nodes[cell.A], $"has no {(dimension == 2 ? "area" : "volume")}: it is flat. "
                    + "Mesh the domain again.");
            }

            int backwards = edges.Determinant < 0 ? 1 : 0, lowest =
                cell.CornerAt(Math.Min(cell.A, Math.Min(cell.B, cell.C)));
            turns[i] = (byte)(dimension == 2 ? 3 * backwards + lowest : backwards);
            votes[elements[i].Entity] = votes.GetValueOrDefault(elements[i].Entity) + 2 * backwards - 1;
        }

        for (int i = 0; i < turns.Length && dimension == 3; i++)
        {
            if (turns[i] == 1 != votes[elements[i].Entity] > 0)
            {
                throw Fault(
                    i, listed.Centroid(listed.Cells[i]), "is inverted: its corners turn the other way than those "
                    + "of the rest. Mesh the domain again; or, if only their order is at fault, swap two of them.");
            }
        }

        return turns;
    }

    /// <summary>Null if the cell is straight but for the round-off in its nodes.</summary>
    private Point[]? Bends(LagrangeElement element, Simplex cell, int index, int[] places)
    {
        ReadOnlySpan<long> tags = elements.NodesOf(index);
        var bends = new Point[element.Count];
        for (int i = cell.Corners; i < bends.Length; i++)
        {
            // Once a number has been added and taken away again, doing so changes it no more, with rounding to even.
            // So the bend keeps its bits when the mesh is written and read back.
            Point straight = GmshSimplex.Straight(Mesh.Nodes, cell, element.Lattice[i]);
            Point bend = Placed(tags[places[i]]) - straight + straight - straight;
            bends[i] = bend.Length > roundOff ? bend : default;
        }

        return Array.TrueForAll(bends, bend => bend == default) ? null : bends;
    }

    private void CheckCurving(List<int> firsts)
    {
        double[] shares =
            Dedicated.Map<int, double>([.. Enumerable.Range(0, firsts.Count)], () => t => Distortion.Of(Mesh, t));
        int[] inverted = [.. Enumerable.Range(0, shares.Length).Where(t => !(shares[t] >= Distortion.Inverted))];
        if (inverted is [int first, .. var others])
        {
            throw Fault(firsts[first], Mesh.Centroid(Mesh.Cells[first]), "is inverted: its curving turns it inside out"
                + (others.Length > 0 ? $", as it does {others.Length:N0} more" : "")
                + ". Refine the mesh there, or let Gmsh mend it with -optimize_ho.");
        }
    }
}
