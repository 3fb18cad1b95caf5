using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Three nodes, counter-clockwise. Region 0 is the background, and 1..Q are the pixels in order.</summary>
internal readonly record struct Triangle(int A, int B, int C, int Region)
{
    public int this[int corner] => corner == 0 ? A : corner == 1 ? B : C;
}

/// <summary>A conforming triangulation of the domain in which every node belongs to a triangle.</summary>
internal sealed record Mesh(Point[] Nodes, Triangle[] Triangles)
{
    public double Area(Triangle t) => (Nodes[t.B] - Nodes[t.A]).Cross(Nodes[t.C] - Nodes[t.A]) / 2;

    public Point Centroid(Triangle t) => (Nodes[t.A] + Nodes[t.B] + Nodes[t.C]) / 3;

    /// <summary>
    /// Entry 3t + k is the side 3u + j that lies against side k of triangle t, or −1 on the boundary. Side k runs from
    /// corner k to the next corner.
    /// </summary>
    public int[] Twins()
    {
        int[] twins = new int[3 * Triangles.Length], nextOut = new int[twins.Length], firstOut = new int[Nodes.Length];
        Array.Fill(firstOut, -1);
        for (int side = 0; side < twins.Length; side++)
            (nextOut[side], firstOut[From(side)]) = (firstOut[From(side)], side);
        for (int side = 0; side < twins.Length; side++)
        {
            int twin = firstOut[To(side)];
            while (twin >= 0 && To(twin) != From(side))
                twin = nextOut[twin];
            twins[side] = twin;
        }

        return twins;
    }

    public int From(int side) => Triangles[side / 3][side % 3];

    public int To(int side) => Triangles[side / 3][(side + 1) % 3];

    /// <summary>The nodes of the outer boundary, counter-clockwise. The first is not repeated.</summary>
    public int[] Boundary() => Loops(_ => true).MaxBy(loop => PolygonOf(loop).SignedArea)!;

    /// <summary>The whole mesh as a shape.</summary>
    public Polygon Outline() => PolygonOf(Boundary());

    /// <summary>Each region as a shape, from the background on.</summary>
    public MultiPolygon[] Outlines()
    {
        ILookup<int, Polygon> parts = Rims(region => region).ToLookup(loop => loop.Part, loop => PolygonOf(loop.Nodes));
        return [.. Enumerable.Range(0, parts.Max(part => part.Key) + 1).Select(r => new MultiPolygon([.. parts[r]]))];
    }

    /// <summary>The closed chains of nodes that bound the chosen regions, which lie on their left.</summary>
    public List<int[]> Loops(Func<int, bool> chosen) =>
        [.. Rims(region => chosen(region) ? 1 : 0).Where(loop => loop.Part == 1).Select(loop => loop.Nodes)];

    /// <summary>
    /// The boundary nodes under each electrode, counter-clockwise from the node nearest one end to the node nearest
    /// the other. The mesher puts nodes exactly at the ends.
    /// </summary>
    public int[][] NodesUnder(Electrodes electrodes, Shape domain)
    {
        int[] loop = Boundary();
        int Nearest(Point end) => Enumerable.Range(0, loop.Length).MinBy(i => Nodes[loop[i]].DistanceTo(end));
        return [.. electrodes.Ends(domain).Select((ends, k) =>
        {
            int first = Nearest(ends.From), edges = (Nearest(ends.To) - first + loop.Length) % loop.Length;
            return edges > 0
                ? Enumerable.Range(first, edges + 1).Select(i => loop[i % loop.Length]).ToArray()
                : throw new InputException(
                    $"electrode {k + 1} is narrower than the mesh's boundary edges. Refine the mesh there.");
        })];
    }

    /// <summary>Each triangle cut into four at the middles of its sides. Old nodes keep their numbers.</summary>
    public Mesh Refined()
    {
        int[] twins = Twins(), middle = new int[twins.Length];
        List<Point> nodes = [.. Nodes];
        for (int side = 0; side < twins.Length; side++)
        {
            middle[side] = twins[side] >= 0 && twins[side] < side ? middle[twins[side]] : nodes.Count;
            if (middle[side] == nodes.Count)
                nodes.Add((Nodes[From(side)] + Nodes[To(side)]) / 2);
        }

        var triangles = new Triangle[4 * Triangles.Length];
        for (int t = 0; t < Triangles.Length; t++)
        {
            (int a, int b, int c, int region) = Triangles[t];
            (int ab, int bc, int ca) = (middle[3 * t], middle[3 * t + 1], middle[3 * t + 2]);
            triangles[4 * t] = new Triangle(a, ab, ca, region);
            triangles[4 * t + 1] = new Triangle(ab, b, bc, region);
            triangles[4 * t + 2] = new Triangle(ca, bc, c, region);
            triangles[4 * t + 3] = new Triangle(ab, bc, ca, region);
        }

        return new Mesh([.. nodes], triangles);
    }

    /// <summary>The loops round every part of the mesh, in one pass.</summary>
    private List<(int Part, int[] Nodes)> Rims(Func<int, int> partOfRegion)
    {
        int[] twins = Twins(), parts = [.. Triangles.Select(t => partOfRegion(t.Region))];
        bool[] done = new bool[twins.Length];
        bool IsRim(int side) => twins[side] < 0 || parts[twins[side] / 3] != parts[side / 3];

        List<(int, int[])> loops = [];
        for (int start = 0; start < twins.Length; start++)
        {
            if (done[start] || !IsRim(start))
                continue;
            List<int> loop = [];
            for (int side = start; !done[side];)
            {
                done[side] = true;
                loop.Add(From(side));
                for (side = Triangulation.Next(side); !IsRim(side);)
                    side = Triangulation.Next(twins[side]);
            }

            loops.Add((parts[start / 3], [.. loop]));
        }

        return loops;
    }

    private Polygon PolygonOf(int[] loop) => new([.. loop.Select(node => Nodes[node])]);
}
