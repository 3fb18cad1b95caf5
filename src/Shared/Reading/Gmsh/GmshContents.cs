using EitCluster.Geometry;
using EitCluster.Meshing;

namespace EitCluster.Reading.Gmsh;

/// <summary>What both formats hold, gathered as it is read.</summary>
internal sealed class GmshContents(GmshCursor cursor)
{
    public Dictionary<long, Point> Nodes { get; } = [];

    /// <summary>By their dimension.</summary>
    public GmshElements[] Elements { get; } = [new(), new(), new(), new()];

    /// <summary>The names of the physical groups.</summary>
    public Dictionary<(int Dimension, int Tag), string> Names { get; } = [];

    public void ExpectNodes(long count)
    {
        if (count > Limits.Nodes - Nodes.Count)
            throw cursor.Fault($"{count:N0} nodes are past the limit of {Limits.Nodes:N0}. Use a coarser mesh.");
    }

    public void ReadNode(long tag)
    {
        if (!Nodes.TryAdd(tag, new Point(cursor.Real(), cursor.Real(), cursor.Real())))
            throw cursor.Damage($"two nodes have the number {tag}.");
    }

    public void ReadElement(long tag, int type, int entity, int[] groups, Func<long> node)
    {
        GmshSimplex kind = GmshSimplex.OfType(type) ?? throw Refusal(type);
        GmshElements like = Elements[kind.Dimension];
        if (like.Count == Limits.MeshTriangles || like.NodeCount > 4 * Limits.MeshTriangles)
            throw cursor.Fault($"the elements are past the limit of {Limits.MeshTriangles:N0}. Use fewer.");
        like.Add(tag, kind, entity, groups, node);
    }

    private InputException Refusal(int type) => cursor.Fault(type switch
    {
        3 or 10 or 16 or (>= 36 and <= 41) or (>= 47 and <= 51) or (>= 57 and <= 61) =>
            "the mesh has quadrilaterals, and only triangles and tetrahedra are supported. Mesh it without Recombine.",
        (>= 5 and <= 7) or (>= 12 and <= 14) or (>= 17 and <= 19) or (>= 90 and <= 132) =>
            "the mesh has hexahedra, prisms or pyramids, and only triangles and tetrahedra are supported. Mesh it "
            + "without Recombine.",
        20 or 22 or 24 or 32 or 33 or (>= 52 and <= 56) or (>= 79 and <= 83) or 137 =>
            "the mesh has incomplete elements, which lack their inner nodes. Mesh it with "
            + "Mesh.SecondOrderIncomplete = 0.",
        _ => $"elements of type {type} are not supported. Save the mesh with triangles or tetrahedra.",
    });
}
