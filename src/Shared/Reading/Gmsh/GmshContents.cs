using EitCluster.Geometry;

namespace EitCluster.Reading.Gmsh;

/// <summary>A triangle as the file has it: its own tag, its nodes' tags, and its physical groups.</summary>
internal readonly record struct GmshTriangle(long Tag, long A, long B, long C, int[] Groups);

/// <summary>What both formats hold, gathered as it is read.</summary>
internal sealed class GmshContents(GmshCursor cursor)
{
    private const int Line = 1, Triangle = 2, Quadrilateral = 3, Vertex = 15;

    public Dictionary<long, (Point Place, double Z)> Nodes { get; } = [];

    public List<GmshTriangle> Triangles { get; } = [];

    /// <summary>The names of the physical surfaces, by tag.</summary>
    public Dictionary<int, string> Names { get; } = [];

    /// <summary>Not refused at once, for they may prove to be the faces of a 3-D mesh.</summary>
    public bool HasQuadrilaterals { get; private set; }

    public void ExpectNodes(long count)
    {
        if (count > Limits.Nodes - Nodes.Count)
            throw cursor.Fault($"{count:N0} nodes are past the limit of {Limits.Nodes:N0}. Use a coarser mesh.");
    }

    public void ReadNode(long tag)
    {
        (double x, double y, double z) = (cursor.Real(), cursor.Real(), cursor.Real());
        if (!Nodes.TryAdd(tag, (new Point(x, y), z)))
            throw cursor.Damage($"two nodes have the number {tag}.");
    }

    /// <summary>Reads an element's nodes. Points and lines say nothing that the triangles do not.</summary>
    public void ReadElement(long tag, int type, int[] groups, Func<long> node)
    {
        if (type == Triangle)
        {
            if (Triangles.Count == Limits.MeshTriangles)
                throw cursor.Fault($"the triangles are past the limit of {Limits.MeshTriangles:N0}. Use fewer.");
            Triangles.Add(new GmshTriangle(tag, node(), node(), node(), groups));
            return;
        }

        HasQuadrilaterals |= type == Quadrilateral;
        int nodes = type switch { Vertex => 1, Line => 2, Quadrilateral => 4, _ => throw Refusal(type) };
        for (int i = 0; i < nodes; i++)
            node();
    }

    private InputException Refusal(int type) => cursor.Fault(type switch
    {
        (>= 4 and <= 7) or (>= 11 and <= 14) or (>= 17 and <= 19) or (>= 29 and <= 33) or (>= 71 and <= 83) =>
            "this is a 3-D mesh, with volume elements. Mesh a plane section, with gmsh -2.",
        8 or 9 or 10 or 16 => "this is a second-order mesh. Save it with straight 3-node triangles: gmsh -2 -order 1.",
        (>= 20 and <= 28) or (>= 36 and <= 66) =>
            "this is a high-order mesh. Save it with straight 3-node triangles: gmsh -2 -order 1.",
        _ => $"elements of type {type} are not supported. Save the mesh with 3-node triangles: gmsh -2 -order 1.",
    });
}
