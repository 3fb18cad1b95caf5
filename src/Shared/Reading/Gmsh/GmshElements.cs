using System.Runtime.InteropServices;
using EitCluster.Meshing;

namespace EitCluster.Reading.Gmsh;

/// <summary>An element as the file has it.</summary>
/// <param name="Entity">The elementary curve, surface or volume that it meshes.</param>
/// <param name="Groups">Its physical groups.</param>
/// <param name="Start">Where its nodes' tags begin among those of all elements.</param>
internal readonly record struct GmshElement(long Tag, GmshSimplex Kind, int Entity, int[] Groups, int Start);

/// <summary>A file's elements of one dimension.</summary>
internal sealed class GmshElements
{
    private readonly List<GmshElement> elements = [];
    private readonly List<long> nodes = [];

    public int Count => elements.Count;

    /// <summary>Counting a node once for each element that has it.</summary>
    public int NodeCount => nodes.Count;

    public GmshElement this[int index] => elements[index];

    public void Add(long tag, GmshSimplex kind, int entity, int[] groups, Func<long> nextNode)
    {
        elements.Add(new GmshElement(tag, kind, entity, groups, nodes.Count));
        for (int left = kind.Lattice.Length; left > 0; left--)
            nodes.Add(nextNode());
    }

    public ReadOnlySpan<long> NodesOf(int index) =>
        CollectionsMarshal.AsSpan(nodes).Slice(this[index].Start, this[index].Kind.Lattice.Length);

    public ReadOnlySpan<long> CornersOf(int index) => NodesOf(index)[..(this[index].Kind.Dimension + 1)];

    /// <summary>The nodes that are corners, in ascending order.</summary>
    public long[] CornerTags()
    {
        HashSet<long> tags = [];
        for (int i = 0; i < Count; i++)
        {
            foreach (long tag in CornersOf(i))
                tags.Add(tag);
        }

        return [.. tags.Order()];
    }
}
