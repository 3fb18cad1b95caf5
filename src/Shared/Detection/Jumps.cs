using EitCluster.Forward;
using EitCluster.Geometry;

namespace EitCluster.Detection;

/// <summary>Where a background's conductivity jumps.</summary>
internal sealed class Jumps
{
    private readonly bool isUniform;
    private readonly Box[] boxes = [];
    private readonly BoxTree tree;

    public Jumps(IBackground background)
    {
        isUniform = background.IsUniform;
        if (!isUniform && background is MeshBackground { Basis.Mesh: var mesh })
        {
            int Layer(int facet) => mesh.Cells[mesh.Facing(facet).Cell].Layer;
            boxes = [.. mesh.Twins().Index()
                .Where(twin => twin.Item > twin.Index && Layer(twin.Item) != Layer(twin.Index))
                .Select(twin => Box.Of(
                    [.. Enumerable.Range(0, mesh.Dimension).Select(k => mesh.Nodes[mesh.NodeOf(twin.Index, k)])]))
                .Select(box => box.Grown(mesh.Curving is null ? 0 : box.Extent / 8))];
        }

        tree = new BoxTree(boxes);
    }

    /// <summary>At most the distance to the nearest jump; 0 if their places are not known.</summary>
    public double DistanceFrom(Point point) => isUniform ? double.PositiveInfinity
        : boxes.Length == 0 ? 0
        : tree.Nearest(point, k => Math.Sqrt(boxes[k].DistanceSquaredTo(point))).Distance;
}
