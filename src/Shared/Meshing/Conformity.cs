using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Checks that triangles from elsewhere make one conforming mesh, through which a current can flow.</summary>
internal static class Conformity
{
    private const string Join =
        "Make the surfaces share their borders: in Gmsh, with BooleanFragments or Coherence.";

    /// <summary>The first fault in words, or null. The triangles must run counter-clockwise.</summary>
    public static string? FindFault(Mesh mesh)
    {
        if (RepeatedSide(mesh) is Point fold)
            return $"triangles overlap near {fold}. {Join}";
        int[] twins = mesh.Twins();
        if (FirstUnreached(twins) is >= 0 and int stray)
        {
            return $"the mesh is disconnected: no chain of shared sides leads from {mesh.Centroid(mesh.Cells[0])} "
                + $"to {mesh.Centroid(mesh.Cells[stray])}. {Join}";
        }

        return Crack(mesh, twins) is Point crack
            ? $"the mesh is disconnected along a crack near {crack}, where triangles meet without sharing nodes. {Join}"
            : null;
    }

    // Two triangles with the same side, in the same direction, both lie on its left.
    private static Point? RepeatedSide(Mesh mesh)
    {
        long[] sides = new long[3 * mesh.Cells.Length];
        for (int side = 0; side < sides.Length; side++)
            sides[side] = (long)mesh.From(side) << 32 | (uint)mesh.To(side);
        Array.Sort(sides);
        for (int i = 1; i < sides.Length; i++)
        {
            if (sides[i] == sides[i - 1])
                return mesh.Nodes[sides[i] >> 32];
        }

        return null;
    }

    private static int FirstUnreached(int[] twins)
    {
        bool[] reached = new bool[twins.Length / 3];
        reached[0] = true;
        for (Stack<int> front = new([0]); front.TryPop(out int t);)
        {
            foreach (int twin in twins.AsSpan(3 * t, 3))
            {
                if (twin < 0 || reached[twin / 3])
                    continue;
                reached[twin / 3] = true;
                front.Push(twin / 3);
            }
        }

        return Array.IndexOf(reached, false);
    }

    /// <summary>A node of the boundary that lies on a boundary side which does not end in it.</summary>
    private static Point? Crack(Mesh mesh, int[] twins)
    {
        int[] rim = [.. Enumerable.Range(0, twins.Length).Where(side => twins[side] < 0)];
        var starts = new BoxTree(Array.ConvertAll(rim, side => Box.Of(mesh.Nodes[mesh.From(side)])));
        foreach (int side in rim)
        {
            (int from, int to) = (mesh.From(side), mesh.To(side));
            (Point a, Point b) = (mesh.Nodes[from], mesh.Nodes[to]);
            double reach = 1e-6 * a.DistanceTo(b);
            foreach (int node in starts.Meeting(Box.Of(a, b).Grown(reach)).Select(i => mesh.From(rim[i])))
            {
                if (node != from && node != to && Segment.Distance(mesh.Nodes[node], a, b) <= reach)
                    return mesh.Nodes[node];
            }
        }

        return null;
    }
}
