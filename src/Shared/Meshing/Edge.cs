namespace EitCluster.Meshing;

/// <summary>Two nodes of a mesh, the lower number first.</summary>
internal readonly record struct Edge(int Low, int High)
{
    private static readonly (int, int)[] AllPairs = [(0, 1), (0, 2), (1, 2), (0, 3), (1, 3), (2, 3)];

    public static Edge Of(int a, int b) => new(Math.Min(a, b), Math.Max(a, b));

    /// <summary>The corners at the ends of each edge of a simplex with this many.</summary>
    public static ArraySegment<(int I, int J)> Pairs(int corners) => new(AllPairs, 0, corners * (corners - 1) / 2);

    public static IEnumerable<Edge> AllOf(Simplex cell) => Pairs(cell.Corners).Select(p => Of(cell[p.I], cell[p.J]));
}
