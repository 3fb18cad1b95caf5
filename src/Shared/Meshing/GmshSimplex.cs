using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>One of Gmsh's types of element: a line, triangle or tetrahedron with all the nodes of its order.</summary>
internal sealed class GmshSimplex
{
    // The types of each dimension, from order 1 to 10.
    private static readonly int[][] Types =
    [
        [15], [1, 8, 26, 27, 28, 62, 63, 64, 65, 66], [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
        [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
    ];

    private static readonly int[][] Edges = [[0, 1], [1, 2], [2, 0], [3, 0], [3, 2], [3, 1]];
    private static readonly int[][] Faces = [[0, 2, 1], [0, 1, 3], [0, 3, 2], [3, 1, 2]];

    private static readonly Dictionary<int, GmshSimplex> Known = Types.Index()
        .SelectMany(row => row.Item.Select((_, i) => new GmshSimplex(row.Index, i + 1)))
        .ToDictionary(simplex => simplex.Type);

    private readonly Lazy<int[][]> lattice;

    private GmshSimplex(int dimension, int order)
    {
        (Dimension, Order) = (dimension, order);
        lattice = new Lazy<int[][]>(() => [.. Steps(dimension + 1, order)]);
    }

    public int Dimension { get; }

    public int Order { get; }

    public int Type => Types[Dimension][Order - 1];

    /// <summary>The nodes in the file's order, as in <see cref="LagrangeElement.Lattice"/>.</summary>
    public int[][] Lattice => lattice.Value;

    public static GmshSimplex Of(int dimension, int order) => Known[Types[dimension][order - 1]];

    /// <summary>Null for any other kind of element.</summary>
    public static GmshSimplex? OfType(int type) => Known.GetValueOrDefault(type);

    /// <summary>
    /// Where a node of the straight cell lies. The sum goes by the corners' numbers, so that every cell with that node
    /// gets the same bits, and a mesh that is written and read again keeps its own.
    /// </summary>
    public static Point Straight(Point[] nodes, Simplex cell, int[] steps)
    {
        Span<int> corners = [cell.A, cell.B, cell.C, cell.D], weights = stackalloc int[4];
        steps.CopyTo(weights);
        corners.Sort(weights);
        (Point sum, int order) = (default, 0);
        for (int k = 4 - steps.Length; k < 4; k++)
            (sum, order) = (sum + weights[k] * nodes[corners[k]], order + weights[k]);
        return sum / order;
    }

    /// <summary>
    /// For each node of the <see cref="LagrangeElement"/>, its place in the file's list, if the cell's corner k is the
    /// file's corners[k].
    /// </summary>
    public int[] Places(int[] corners) => Array.ConvertAll(
        LagrangeElement.Of(Dimension, Order).Lattice,
        steps => Array.FindIndex(Lattice, listed => steps.SequenceEqual(corners.Select(k => listed[k]))));

    /// <summary>The corners, then the inside of each edge, of each face and of the whole, by the same rule.</summary>
    private static IEnumerable<int[]> Steps(int corners, int order)
    {
        if (order <= 0)
            return order == 0 ? [new int[corners]] : [];

        int[] Spread(int[] on, int[] steps) =>
            [.. Enumerable.Range(0, corners).Select(k => Array.IndexOf(on, k) is >= 0 and int i ? steps[i] : 0)];
        IEnumerable<int[]> Inside(int[] on) => on.Length == 2
            ? Enumerable.Range(1, order - 1).Select(i => Spread(on, [order - i, i]))
            : Steps(on.Length, order - on.Length).Select(steps => Spread(on, [.. steps.Select(step => step + 1)]));

        int[] all = [.. Enumerable.Range(0, corners)];
        int[][] parts = corners switch
        {
            1 => [],
            2 => [all],
            3 => [.. Edges[..3], all],
            _ => [.. Edges, .. Faces, all],
        };
        return all.Select(k => Spread([k], [order])).Concat(parts.SelectMany(Inside));
    }
}
