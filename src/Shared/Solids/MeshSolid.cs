using EitCluster.Geometry;
using EitCluster.Meshing;

namespace EitCluster.Solids;

/// <summary>A user's mesh of tetrahedra, or a region of it, which may have several parts and cavities.</summary>
internal sealed record MeshSolid : Solid
{
    // Curved facets are cut into flat pieces: this many along an edge, unless that makes too many in all.
    private const int MostCuts = 6, MostPieces = 200_000;

    private readonly Triangle[] skin;
    private readonly Lazy<BoxTree> tree;

    private MeshSolid(Triangle[] skin, double measure, Point centroid)
    {
        (this.skin, Measure, Centroid) = (skin, measure, centroid);
        Bounds = skin.Select(piece => piece.Bounds).Aggregate((a, b) => a.Union(b));
        tree = new Lazy<BoxTree>(() => new BoxTree(Array.ConvertAll(skin, piece => piece.Bounds)));
    }

    public override double Measure { get; }

    public override Point Centroid { get; }

    public override Box Bounds { get; }

    /// <summary>The shape of each part of a mesh, by its number. Cells whose part is negative belong to none.</summary>
    public static Dictionary<int, Shape> Parts(Mesh mesh, int[] twins, Func<Simplex, int> partOf)
    {
        int[] parts = [.. mesh.Cells.Select(partOf)];
        int[] cells = [.. Enumerable.Range(0, parts.Length).Where(cell => parts[cell] >= 0)];
        (double Measure, Point Moment)[] masses = Dedicated.Map<int, (double, Point)>(cells, () => mesh.Mass);
        return Enumerable.Range(0, cells.Length).GroupBy(i => parts[cells[i]]).ToDictionary(part => part.Key, part =>
        {
            int[] facets =
            [
                .. part.SelectMany(i => Enumerable.Range(4 * cells[i], 4))
                    .Where(facet => twins[facet] < 0 || parts[twins[facet] / 4] != part.Key),
            ];
            int cuts = Math.Clamp((int)Math.Sqrt(MostPieces / facets.Length), 1, MostCuts);
            double measure = part.Sum(i => masses[i].Measure);
            return (Shape)new MeshSolid(
                [.. facets.SelectMany(facet => Pieces(mesh, facet, mesh.IsCurved(facet / 4) ? cuts : 1))],
                measure,
                part.Aggregate(default(Point), (sum, i) => sum + masses[i].Moment) / measure);
        });
    }

    public override bool Contains(Point point)
    {
        // Grids and meshes share planes of symmetry, so the ray is moved a little, off every edge.
        Point start = point + 1e-9 * Bounds.Extent * new Point(0.7548776662, 0.5698402910);
        return Bounds.Contains(point) && tree.Value.Meeting(new Box(start, start with { Z = Bounds.Max.Z }))
            .Count(i => skin[i].IsAbove(start)) % 2 == 1;
    }

    public override SurfacePoint Nearest(Point point)
    {
        Triangle piece = skin[tree.Value.Nearest(point, i => skin[i].Nearest(point).DistanceTo(point)).Item];
        return new SurfacePoint(piece.Nearest(point), piece.Normal / piece.Normal.Length);
    }

    public override Solid In(Frame frame) => new MeshSolid(
        Array.ConvertAll(skin, t => new Triangle(frame.Local(t.A), frame.Local(t.B), frame.Local(t.C))),
        Measure / Math.Pow(frame.Unit, 3),
        frame.Local(Centroid));

    private static IEnumerable<Triangle> Pieces(Mesh mesh, int facet, int cuts)
    {
        Point[][] rows =
        [
            .. Enumerable.Range(0, cuts + 1).Select(i => Enumerable.Range(0, cuts + 1 - i)
                .Select(j => mesh.OnFacet(facet, (double)i / cuts, (double)j / cuts)).ToArray()),
        ];

        // A tetrahedron's even facets turn clockwise, seen from outside.
        Triangle Piece(Point a, Point b, Point c) => facet % 2 == 0 ? new Triangle(a, c, b) : new Triangle(a, b, c);
        for (int i = 0; i < cuts; i++)
        {
            for (int j = 0; i + j < cuts; j++)
            {
                yield return Piece(rows[i][j], rows[i + 1][j], rows[i][j + 1]);
                if (i + j + 1 < cuts)
                    yield return Piece(rows[i + 1][j], rows[i + 1][j + 1], rows[i][j + 1]);
            }
        }
    }
}
