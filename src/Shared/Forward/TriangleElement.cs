using EitCluster.Geometry;
using EitCluster.Meshing;

namespace EitCluster.Forward;

/// <summary>The linear (P1) element: three hat functions φ, each 1 at its own corner and 0 at the others.</summary>
internal readonly struct TriangleElement(Mesh mesh, Triangle triangle)
{
    public double Area { get; } = mesh.Area(triangle);

    /// <summary>∇φ: the opposite side, turned towards the corner, over twice the area.</summary>
    public Point Gradient(int corner) => (Node(corner + 2) - Node(corner + 1)).Perpendicular / (2 * Area);

    public double Hat(int corner, Point point) => Gradient(corner).Dot(point - Node(corner + 1));

    /// <summary>K_ij = ∫ ∇φ_i·∇φ_j, row by row.</summary>
    public void Stiffness(Span<double> k)
    {
        (Point a, Point b, Point c) = (Gradient(0), Gradient(1), Gradient(2));
        (k[1], k[2], k[5]) = (Area * a.Dot(b), Area * a.Dot(c), Area * b.Dot(c));
        (k[3], k[6], k[7]) = (k[1], k[2], k[5]);
        (k[0], k[4], k[8]) = (-k[1] - k[2], -k[1] - k[5], -k[2] - k[5]);
    }

    private Point Node(int corner) => mesh.Nodes[triangle[corner % 3]];
}
