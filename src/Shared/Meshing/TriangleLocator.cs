using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Finds the triangle under a point. Safe to share between threads.</summary>
internal sealed class TriangleLocator(Mesh mesh)
{
    private readonly BoxTree tree =
        new(Array.ConvertAll(mesh.Triangles, t => Box.Of(mesh.Nodes[t.A], mesh.Nodes[t.B], mesh.Nodes[t.C])));

    /// <summary>The index of the triangle that holds the point or, outside the mesh, of the nearest.</summary>
    public int Find(Point point) => tree.Nearest(point, t => Distance(mesh.Triangles[t], point)).Item;

    private double Distance(Triangle t, Point p)
    {
        (Point a, Point b, Point c) = (mesh.Nodes[t.A], mesh.Nodes[t.B], mesh.Nodes[t.C]);
        return (b - a).Cross(p - a) >= 0 && (c - b).Cross(p - b) >= 0 && (a - c).Cross(p - c) >= 0
            ? 0
            : Math.Min(Segment.Distance(p, a, b), Math.Min(Segment.Distance(p, b, c), Segment.Distance(p, c, a)));
    }
}
