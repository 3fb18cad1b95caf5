using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.SolidMeshing;

/// <summary>
/// Gmsh shapes its tetrahedra as if they were to stay straight. This readies them for curving: where a cell would be
/// squeezed, it moves the nodes that are on no surface, and adds one if there is none to move. Surfaces stay as they
/// are.
/// </summary>
internal sealed class Mending
{
    /// <summary>A cell is mended if curving would leave less than this share of its volume, somewhere.</summary>
    private const double Squeezed = 0.4;

    private const int Sweeps = 3;

    private readonly List<Point> nodes;
    private readonly List<Simplex> cells;
    private readonly List<List<int>> around;
    private readonly HashSet<int> held;

    // How far the middle of each edge on a surface will move.
    private readonly Dictionary<Edge, Point> bends;

    private Mending(Mesh mesh, IReadOnlyList<SurfacePiece> pieces)
    {
        (nodes, cells, held) = ([.. mesh.Nodes], [.. mesh.Cells], [.. pieces.SelectMany(piece => piece.Nodes)]);
        around = nodes.ConvertAll(_ => new List<int>());
        for (int corner = 0; corner < 4 * cells.Count; corner++)
            around[cells[corner / 4][corner % 4]].Add(corner / 4);
        bends = (
            from piece in pieces
            from pair in Edge.Pairs(piece.Nodes.Length)
            group piece.Surface by Edge.Of(piece.Nodes[pair.I], piece.Nodes[pair.J]))
            .ToDictionary(edge => edge.Key, edge => Bend(edge.Key, [.. edge.Distinct()]));
    }

    /// <summary>The nodes keep their numbers, and new cells take the labels of the old. Contacts are dropped.</summary>
    public static Mesh Of(Mesh straight, IReadOnlyList<SurfacePiece> pieces)
    {
        var mending = new Mending(straight, pieces);
        for (int sweep = 0; sweep < Sweeps; sweep++)
            mending.Sweep();
        return new Mesh([.. mending.nodes], [.. mending.cells]);
    }

    /// <summary>The shortest step onto a surface, to first order.</summary>
    public static Point Step(ISurface surface, Point point) =>
        surface.Level(point) is var (value, gradient) ? -value / gradient.LengthSquared * gradient : default;

    private Point Bend(Edge edge, ISurface[] surfaces)
    {
        Point middle = (nodes[edge.Low] + nodes[edge.High]) / 2, bend = default;
        for (int step = 0; step < 3 * surfaces.Length; step++)
            bend += Step(surfaces[step % surfaces.Length], middle + bend);
        return bend;
    }

    private void Sweep()
    {
        HashSet<int> moved = [];
        for (int t = 0, count = cells.Count; t < count; t++)
        {
            for (int k = 0; k < 4; k++)
            {
                if (!held.Contains(cells[t][k]) && Share(t) < Squeezed && moved.Add(cells[t][k]))
                    Settle(cells[t][k], [.. around[cells[t][k]].Select(index => Bent(cells[index]))]);
            }

            if (Share(t) < Squeezed / 2)
                _ = Edge.AllOf(cells[t]).Where(edge => !bends.ContainsKey(edge)).ToList().Exists(TrySplit);
        }
    }

    /// <summary>Splits an edge and settles the new node, if that leaves the cells round it clearly better.</summary>
    private bool TrySplit(Edge edge)
    {
        int[] ring = [.. around[edge.Low].Where(t => cells[t].CornerAt(edge.High) >= 0)];
        int node = nodes.Count;
        Simplex Half(int t, int without) => cells[t].WithNode(cells[t].CornerAt(without), node);
        nodes.Add((nodes[edge.Low] + nodes[edge.High]) / 2);
        double after =
            Settle(node, [.. ring.SelectMany(t => new[] { Half(t, edge.Low), Half(t, edge.High) }).Select(Bent)]);
        if (after < Math.Max(0.01, 1.5 * ring.Min(t => Quality(Bent(cells[t])).Least)))
        {
            nodes.RemoveAt(node);
            return false;
        }

        around.Add([.. ring]);
        foreach (int t in ring)
        {
            cells.Add(Half(t, edge.Low));
            cells[t] = Half(t, edge.High);
            around[edge.High].Remove(t);
            for (int k = 0; k < 4; k++)
                around[cells[^1][k]].Add(cells.Count - 1);
        }

        return true;
    }

    /// <summary>
    /// Moves a node to where the worst of its cells is best, by a compass search, and returns how good that is.
    /// </summary>
    private double Settle(int node, BentCell[] star)
    {
        double best = star.Min(cell => Quality(cell).Least);
        double step = Edge.AllOf(star[0].Cell).Average(edge => nodes[edge.Low].DistanceTo(nodes[edge.High])) / 5;
        for (int round = 0, halvings = 0; round < 12 && halvings < 4; round++)
        {
            double before = best;
            for (int k = 0; k < 6; k++)
            {
                Point from = nodes[node];
                nodes[node] += (k < 3 ? step : -step) * Point.Along(k % 3);
                if (Array.TrueForAll(star, cell => Quality(cell).Least > best))
                    best = star.Min(cell => Quality(cell).Least);
                else
                    nodes[node] = from;
            }

            if (best == before)
                (step, halvings) = (step / 2, halvings + 1);
        }

        return best;
    }

    private double Share(int cell) => Quality(Bent(cells[cell])) is var (least, straight) ? least / straight : 0;

    private BentCell Bent(Simplex cell)
    {
        Point[]? offsets = null;
        foreach ((int i, int j) in Edge.Pairs(4))
        {
            if (bends.GetValueOrDefault(Edge.Of(cell[i], cell[j])) is { LengthSquared: > 1e-24 } bend)
                (offsets ??= new Point[16])[4 * i + j] = offsets[4 * j + i] = bend;
        }

        return new BentCell(cell, offsets);
    }

    /// <summary>
    /// The volume over that of a regular cell with such edges: the least at any corner once the edges are parabolas,
    /// and that of the straight cell.
    /// </summary>
    private (double Least, double Straight) Quality(BentCell bent)
    {
        (Simplex cell, Point[]? offsets) = bent;
        ReadOnlySpan<Point> p = [nodes[cell.A], nodes[cell.B], nodes[cell.C], nodes[cell.D]];
        double straight = new Jacobian(p[1] - p[0], p[2] - p[0], p[3] - p[0]).Determinant, least = straight, squares =
            0;
        for (int i = 0; i < 4; i++)
        {
            // Taking the corners as i, i ^ 1, i ^ 2 and i ^ 3 keeps the cell's sense.
            (Point u, Point v, Point w) = (p[i ^ 1] - p[i], p[i ^ 2] - p[i], p[i ^ 3] - p[i]);
            squares += u.LengthSquared + v.LengthSquared + w.LengthSquared;
            if (offsets is null)
                continue;
            Point Leaving(int k) => 4 * offsets[4 * i + (i ^ k)];
            least = Math.Min(least, new Jacobian(u + Leaving(1), v + Leaving(2), w + Leaving(3)).Determinant);
        }

        double regular = squares / 12 * Math.Sqrt(squares / 24);
        return (least / regular, straight / regular);
    }

    /// <param name="Offsets">Of the middle of the edge from corner i to corner j, at 4i + j; null if all are 0.</param>
    private readonly record struct BentCell(Simplex Cell, Point[]? Offsets);
}
