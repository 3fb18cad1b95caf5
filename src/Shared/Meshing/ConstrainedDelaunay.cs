using System.Numerics;
using EitCluster.Geometry;
using static EitCluster.Meshing.Predicates;
using static EitCluster.Meshing.Triangulation;

namespace EitCluster.Meshing;

/// <summary>Triangulates the nodes of the outlines, with every chord a wall, and labels the regions.</summary>
internal static class ConstrainedDelaunay
{
    public static Triangulation Of(Wireframe wireframe, Frame frame, int expectedNodes)
    {
        var mesh = new Triangulation(Math.Max(expectedNodes, wireframe.Nodes.Count));
        InsertNodes(mesh, wireframe.Nodes);
        foreach ((int from, int to, Stroke stroke) in wireframe.Chords())
        {
            int side = Connect(mesh, from + Scaffold, to + Scaffold) ?? throw new InputException(
                $"mesh: the outlines near {frame.Global(wireframe.Nodes[from])} are too close to tell apart. "
                + "Make them meet exactly, or move them apart.");
            mesh.ToggleWall(side, stroke.Mark);
        }

        mesh.RestoreDelaunay();
        LabelRegions(mesh);
        return mesh;
    }

    // Nodes come in order along their curves. Halving the stride keeps both the walks and the cavities short.
    private static void InsertNodes(Triangulation mesh, List<Point> nodes)
    {
        void Insert(int i, int near)
        {
            mesh.Dig(nodes[i], mesh.Locate(nodes[i], mesh.Exit(near) / 3));
            mesh.Fill(nodes[i], i + Scaffold);
        }

        Insert(0, 0);
        for (int stride = 1 << BitOperations.Log2((uint)nodes.Count); stride > 0; stride /= 2)
        {
            for (int i = stride; i < nodes.Count; i += 2 * stride)
                Insert(i, i - stride + Scaffold);
        }
    }

    /// <summary>Flips away the edges that cross a–b (Sloan 1993); null if a wall or a node is in the way.</summary>
    private static int? Connect(Triangulation mesh, int a, int b)
    {
        if (Find(mesh, a, b) is int existing)
            return existing;
        int Side(int node) => Turn(mesh[a], mesh[b], mesh[node]);

        int side = mesh.Exit(a);
        while (!(Side(mesh.To(side)) < 0 && Side(mesh.From(Previous(side))) >= 0))
            side = mesh.Around(side);
        Queue<(int, int)> crossing = [];
        for (side = Next(side); mesh.To(side) != b;)
        {
            if (mesh.Wall(side) != 0 || Side(mesh.To(side)) == 0)
                return null;
            crossing.Enqueue((mesh.From(side), mesh.To(side)));
            side = mesh.Twin(side);
            side = Side(mesh.From(Previous(side))) < 0 ? Previous(side) : Next(side);
        }

        while (crossing.TryDequeue(out (int From, int To) edge))
        {
            side = Find(mesh, Math.Max(edge.From, edge.To), Math.Min(edge.From, edge.To))!.Value;
            if (!mesh.TryFlip(side) || Side(mesh.From(side)) * Side(mesh.To(side)) < 0)
                crossing.Enqueue((mesh.From(side), mesh.To(side)));
        }

        return Find(mesh, a, b);
    }

    private static int? Find(Triangulation mesh, int from, int to)
    {
        int side = mesh.Exit(from);
        do
        {
            if (mesh.To(side) == to)
                return side;
            side = mesh.Around(side);
        }
        while (side != mesh.Exit(from));
        return null;
    }

    private static void LabelRegions(Triangulation mesh)
    {
        bool[] seen = new bool[mesh.TriangleCount];
        Stack<int> reached = new([mesh.Exit(0) / 3]);
        while (reached.TryPop(out int t))
        {
            for (int side = 3 * t; side < 3 * t + 3; side++)
            {
                if (mesh.Twin(side) < 0 || seen[mesh.Twin(side) / 3])
                    continue;
                int neighbour = mesh.Twin(side) / 3;
                seen[neighbour] = true;
                mesh.Label(neighbour) = mesh.Label(t) ^ mesh.Wall(side);
                reached.Push(neighbour);
            }
        }
    }
}
