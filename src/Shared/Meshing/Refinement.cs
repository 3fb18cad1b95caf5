using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using static EitCluster.Meshing.Triangulation;

namespace EitCluster.Meshing;

/// <summary>Adds the nodes between the outlines. It never splits a wall, for nodes on outlines are dear.</summary>
internal sealed class Refinement(Triangulation mesh, SizeField field)
{
    // The largest circumradius, in local sizes; an equilateral triangle has 0.577.
    private const double Roomiest = 0.72;

    // The largest circumradius, in shortest sides: no angle below 25°.
    private const double Thinnest = 1.18;

    private readonly Queue<int> queue = new();
    private bool[] settled = [];

    /// <summary>
    /// Frontal Delaunay refinement (Rebay 1993). A front of triangles of the right size advances from the walls, and
    /// each new node makes a nearly equilateral triangle with a side of the front.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MeetSizes()
    {
        settled = new bool[2 * mesh.TriangleCount];
        for (int t = 0; t < mesh.TriangleCount; t++)
        {
            settled[t] = mesh.Label(t) == 0 || Fits(t);
            queue.Enqueue(t);
        }

        while (queue.TryDequeue(out int t))
        {
            if (settled[t] || ShortestSide(t, onFront: true) is not (>= 0 and int side))
                continue;
            if (!TryInsert(side, IdealHeight(side)))
            {
                settled[t] = true;
                Advance(t);
                continue;
            }

            if (settled.Length < mesh.TriangleCount)
                Array.Resize(ref settled, 2 * mesh.TriangleCount);
            foreach (int made in mesh.Cavity)
                settled[made] = Fits(made);
            foreach (int made in mesh.Cavity)
                Advance(made);
        }
    }

    /// <summary>
    /// Breaks up thin triangles with off-centres (Üngör 2004), where the walls leave room. A new edge is longer than
    /// the short side that caused it, so this ends.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MendShapes()
    {
        for (int first = 0; first < mesh.TriangleCount; first++)
        {
            if (mesh.Label(first) != 0)
                queue.Enqueue(first);
            while (queue.TryDequeue(out int t))
            {
                int side = ShortestSide(t, onFront: false);
                double length = Edge(side).Length;
                if (CircumradiusSquared(t) > Thinnest * Thinnest * length * length
                    && (TryInsert(side, 1.7 * length) || TryInsert(side, 1.05 * length)))
                {
                    mesh.Cavity.ForEach(queue.Enqueue);
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Point Edge(int side) => mesh.Start(Next(side)) - mesh.Start(side);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double CircumradiusSquared(int t)
    {
        (Point u, Point v) = (mesh.Start(3 * t + 1) - mesh.Start(3 * t), mesh.Start(3 * t + 2) - mesh.Start(3 * t));
        return u.LengthSquared * v.LengthSquared * (u - v).LengthSquared / (4 * u.Cross(v) * u.Cross(v));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Fits(int t)
    {
        double needed = Math.Sqrt(CircumradiusSquared(t)) / Roomiest;
        return needed <= field.Spacing
            && needed <= field.At((mesh.Start(3 * t) + mesh.Start(3 * t + 1) + mesh.Start(3 * t + 2)) / 3);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(int t)
    {
        bool onFront = false;
        for (int side = 3 * t; side < 3 * t + 3; side++)
        {
            int neighbour = mesh.Twin(side) / 3;
            onFront |= settled[neighbour] || mesh.Wall(side) != 0;
            if (settled[t] && !settled[neighbour])
                queue.Enqueue(neighbour);
        }

        if (onFront && !settled[t])
            queue.Enqueue(t);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ShortestSide(int t, bool onFront)
    {
        (int shortest, double least) = (-1, double.PositiveInfinity);
        for (int side = 3 * t; side < 3 * t + 3; side++)
        {
            if ((!onFront || mesh.Wall(side) != 0 || settled[mesh.Twin(side) / 3]) && Edge(side).LengthSquared < least)
                (shortest, least) = (side, Edge(side).LengthSquared);
        }

        return shortest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double IdealHeight(int side)
    {
        Point edge = Edge(side);
        double size = field.At(mesh.Start(side) + 0.5 * edge + 0.4 * edge.Perpendicular);
        return Math.Sqrt(Math.Max(size * size - edge.LengthSquared / 4, size * size / 2));
    }

    /// <summary>
    /// Inserts a node above the middle of the side, but not past the circumcentre, which keeps it clear of other nodes.
    /// Refuses one that a wall hides, or that would face a wall with an angle above 120°.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryInsert(int side, double height)
    {
        (Point a, Point edge, Point apex) = (mesh.Start(side), Edge(side), mesh.Start(Previous(side)));
        double toCircumcenter = (apex - a).Dot(apex - a - edge) / (2 * edge.Cross(apex - a));
        Point point = a + 0.5 * edge + Math.Min(height / edge.Length, toCircumcenter) * edge.Perpendicular;
        if (!(point.LengthSquared < 4) || mesh.Locate(point, side / 3) is not (>= 0 and int home))
            return false;

        mesh.Dig(point, home);
        double clearance = Math.Min(height, Math.Sqrt(CircumradiusSquared(side / 3))) * 0.9;
        foreach (RimSide rim in mesh.Rim)
        {
            (Point u, Point v) = (mesh[rim.From] - point, mesh[rim.To] - point);
            if (u.LengthSquared < clearance * clearance || (rim.Wall != 0 && u.Dot(v) < -0.5 * u.Length * v.Length))
                return false;
        }

        mesh.Fill(point, mesh.NodeCount);
        return true;
    }
}
