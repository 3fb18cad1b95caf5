using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Tests.FiniteElements;

/// <summary>Tetrahedral meshes that need no Gmsh.</summary>
internal static class Lattices
{
    /// <summary>The radius of a ball's pixel.</summary>
    public const double Core = 0.2;

    private static readonly int[][] Orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

    /// <summary>The unit cube's n³ cubes, each in six, stretched to a size.</summary>
    public static Mesh Box(int n, Point size, Func<Point, int> region) => Of(
        Kuhn(n).Select(cell => Array.ConvertAll(cell, p => new Point(size.X * p.X, size.Y * p.Y, size.Z * p.Z) / n)),
            region);

    /// <summary>
    /// The unit ball. Its core, a pixel, is a blown-up octahedron, and has n layers of prisms on it.
    /// </summary>
    public static Mesh Ball(int n)
    {
        static double Shell(Point p) => Math.Abs(p.X) + Math.Abs(p.Y) + Math.Abs(p.Z);
        Point[][] core =
        [
            .. from cell in Kuhn(n)
               where cell.All(p => p.X >= p.Y && p.Y >= p.Z)
               from k in Enumerable.Range(0, 8)
               let sign = new Point(2 * (k & 1) - 1, (k & 2) - 1, (k & 4) / 2 - 1)
               select Array.ConvertAll(cell, p => new Point(sign.X * (p.X - p.Y), sign.Y * (p.Y - p.Z), sign.Z * p.Z)),
        ];
        Point Round(Point p, int layer) =>
            p == default ? p : Math.Pow(Core, 1 - (double)layer / n) * Shell(p) / n / p.Length * p;

        // Neighbouring prisms cut their common side alike if both take their corners in one order.
        IEnumerable<Point[]> mantle =
            from cell in core
            let face = cell.Where(p => Shell(p) == n).OrderBy(p => (p.X, p.Y, p.Z)).ToArray()
            where face.Length == 3
            from layer in Enumerable.Range(0, n)
            from first in Enumerable.Range(0, 3)
            select Enumerable.Range(first, 4).Select(k => Round(face[k % 3], layer + k / 3)).ToArray();
        Mesh mesh = Of(core.Select(cell => Array.ConvertAll(cell, p => Round(p, 0))).Concat(mantle), _ => 0);
        Simplex Labelled(Simplex cell) =>
            cell with { Region = Enumerable.Range(0, 4).All(k => mesh.Nodes[cell[k]].Length < Core + 1e-9) ? 1 : 0 };
        mesh = mesh with { Cells = Array.ConvertAll(mesh.Cells, Labelled) };
        (Mesh curved, int[] inverted) = Curver.Onto(mesh,
            from facet in Enumerable.Range(0, 4 * mesh.Cells.Length)
            let nodes = Enumerable.Range(0, 3).Select(k => mesh.NodeOf(facet, k)).ToArray()
            from radius in new[] { Core, 1 }
            where nodes.All(node => Math.Abs(mesh.Nodes[node].Length - radius) < 1e-9)
            select new SurfacePiece(nodes, new Sphere(radius)));
        Assert.Empty(inverted);
        return curved;
    }

    /// <summary>The boundary facets whose nodes all lie on an electrode.</summary>
    public static Mesh WithContacts(this Mesh mesh, params Func<Point, bool>[] electrodes) => mesh with
    {
        Contacts =
        [
            .. from facet in mesh.BoundaryFacets()
               from e in Enumerable.Range(0, electrodes.Length)
               where Enumerable.Range(0, mesh.Dimension).All(k => electrodes[e](mesh.Nodes[mesh.NodeOf(facet, k)]))
               select new Contact(facet, e),
        ],
    };

    private static IEnumerable<Point[]> Kuhn(int n) =>
        from k in Enumerable.Range(0, n * n * n)
        let p = new Point(k % n, k / n % n, k / n / n)
        from order in Orders
        select new[] { p, p + Point.Along(order[0]), p + new Point(1, 1, 1) - Point.Along(order[2]),
            p + new Point(1, 1, 1) };

    private static Mesh Of(IEnumerable<Point[]> tetrahedra, Func<Point, int> region)
    {
        OrderedDictionary<Point, int> numbers = [];
        int Node(Point p) => numbers.TryAdd(p, numbers.Count) ? numbers.Count - 1 : numbers[p];
        Simplex[] cells =
        [
            .. from t in tetrahedra
               let flip = new Jacobian(t[1] - t[0], t[2] - t[0], t[3] - t[0]).Determinant < 0 ? 1 : 0
               select new Simplex(
                   Node(t[flip]), Node(t[1 - flip]), Node(t[2]), Node(t[3]), region((t[0] + t[1] + t[2] + t[3]) / 4)),
        ];
        return new Mesh([.. numbers.Keys], cells);
    }

    private sealed record Sphere(double Radius) : ISurface
    {
        public (double Value, Point Gradient) Level(Point point) => (point.LengthSquared - Radius * Radius, 2 * point);
    }
}

/// <summary>Electrodes that only a mesh's contacts place.</summary>
internal sealed record NumberedElectrodes(int Number, double Contact) : Electrodes(Contact)
{
    public override int Count => Number;

    public override Point[] Centers(Shape domain) => [];

    public override Point[][] Traces(Shape domain) => [];
}
