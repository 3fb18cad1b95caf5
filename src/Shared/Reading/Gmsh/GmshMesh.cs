using EitCluster.Geometry;
using EitCluster.Meshing;

namespace EitCluster.Reading.Gmsh;

/// <summary>A physical surface. One that the file gives no name is known by its tag.</summary>
internal sealed record PhysicalSurface(int Tag, string Name, IReadOnlyList<int> Triangles);

/// <summary>A user's mesh, all background so far, and the surfaces that pixels may name, which can overlap.</summary>
internal sealed record GmshMesh(Mesh Mesh, PhysicalSurface[] Surfaces)
{
    /// <summary>Drops unused nodes, orders the rest by tag, and makes every triangle counter-clockwise.</summary>
    public static GmshMesh Of(GmshContents contents, string path)
    {
        InputException Fault(string cause) => new($"{path}: {cause}");
        if (contents.HasQuadrilaterals)
            throw Fault("the mesh has quadrilaterals, and only triangles are supported. Mesh it without Recombine.");
        if (contents.Triangles.Count == 0)
        {
            throw Fault("the mesh has no triangles. Mesh it with gmsh -2. Once there is any physical group, Gmsh saves "
                + "only the surfaces that are in one, so give each a Physical Surface.");
        }

        long[] tags = UsedTags(contents, Fault);
        Point[] nodes = PlaneNodes(contents, tags, Fault);
        int Node(long tag) => Array.BinarySearch(tags, tag);

        List<Simplex> triangles = [];
        Dictionary<Simplex, int> numbers = [];
        SortedDictionary<int, List<int>> members = [];
        long memberships = 0;
        foreach (GmshTriangle given in contents.Triangles)
        {
            Simplex triangle = Canonical(nodes, Node(given.A), Node(given.B), Node(given.C))
                ?? throw Fault($"triangle {given.Tag} near {nodes[Node(given.A)]} has no area. Mesh the domain again.");
            if (numbers.TryAdd(triangle, triangles.Count))
                triangles.Add(triangle);
            if ((memberships += given.Groups.Length) > Limits.MeshTriangles)
                throw Fault($"the physical surfaces' triangles add up past the limit of {Limits.MeshTriangles:N0}.");
            foreach (int group in given.Groups)
                (members.TryGetValue(group, out List<int>? list) ? list : members[group] = []).Add(numbers[triangle]);
        }

        var mesh = new Mesh(nodes, [.. triangles]);
        if (Conformity.FindFault(mesh) is { } fault)
            throw Fault(fault);
        string NameOf(int tag) => contents.Names.GetValueOrDefault(tag, $"{tag}");
        return new GmshMesh(mesh, [.. members.Select(m => new PhysicalSurface(m.Key, NameOf(m.Key), m.Value))]);
    }

    private static long[] UsedTags(GmshContents contents, Func<string, InputException> fault)
    {
        HashSet<long> used = [];
        foreach (GmshTriangle triangle in contents.Triangles)
        {
            foreach (long tag in (ReadOnlySpan<long>)[triangle.A, triangle.B, triangle.C])
            {
                if (used.Add(tag) && !contents.Nodes.ContainsKey(tag))
                    throw fault($"triangle {triangle.Tag} has node {tag}, which is not among the $Nodes.");
            }
        }

        return [.. used.Order()];
    }

    private static Point[] PlaneNodes(GmshContents contents, long[] tags, Func<string, InputException> fault)
    {
        var nodes = new Point[tags.Length];
        (double lowest, double highest) = (double.PositiveInfinity, double.NegativeInfinity);
        foreach ((int i, long tag) in tags.Index())
        {
            (nodes[i], double z) = contents.Nodes[tag];
            if (!(Math.Abs(nodes[i].X) + Math.Abs(nodes[i].Y) + Math.Abs(z) <= Limits.Magnitude))
                throw fault($"node {tag} is at {nodes[i]}, z = {z:G6}, not within ±{Limits.Magnitude:0e0}.");
            (lowest, highest) = (Math.Min(lowest, z), Math.Max(highest, z));
        }

        double extent = Box.Of(nodes).Extent;
        if (highest - lowest > 1e-6 * extent)
        {
            throw fault($"this is a 3-D mesh: z runs from {lowest:G6} to {highest:G6}. "
                + "Draw the domain in the x-y plane.");
        }

        return extent >= 1 / Limits.Magnitude
            ? nodes
            : throw fault($"the mesh is {extent:G3} wide, below the limit of {1 / Limits.Magnitude:0e0}.");
    }

    /// <summary>Counter-clockwise from the lowest node, so that repeats are equal; null if it is flat.</summary>
    private static Simplex? Canonical(Point[] nodes, int a, int b, int c)
    {
        while (a > b || a > c)
            (a, b, c) = (b, c, a);
        (Point u, Point v) = (nodes[b] - nodes[a], nodes[c] - nodes[a]);
        return Math.Abs(u.Cross(v)) <= 1e-12 * (u.LengthSquared + v.LengthSquared) ? null
            : u.Cross(v) > 0 ? new Simplex(a, b, c, Region: 0)
            : new Simplex(a, c, b, Region: 0);
    }
}
