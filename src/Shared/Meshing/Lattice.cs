using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>
/// Simplices cut from a lattice of boxes, as many as meet a body. They do not follow its wall, so any shape has them
/// at once, and each knows the share of it that lies inside.
/// </summary>
/// <remarks>
/// Each box is Kuhn's d! simplices round a diagonal, mirrored from box to box. They are refined by Maubach's rule
/// (SIAM J. Sci. Comput. 16, 1995), which keeps the mesh conforming and its shapes few.
/// </remarks>
internal sealed class Lattice
{
    private const int FewestSteps = 4;

    private readonly Shape body;
    private readonly Point[] nodes;
    private readonly Cell[] cells;

    private Lattice(Shape body, Point[] nodes, Cell[] all)
    {
        (this.body, this.nodes) = (body, nodes);
        bool[] inside = Dedicated.Map<Point, bool>(nodes, () => body.Contains);
        Cell[] measured =
            Dedicated.Map<Cell, Cell>(all, () => cell => cell.Share is null ? Measured(cell, inside) : cell);
        cells = LargestPiece([.. measured.Where(cell => cell.Share > 0)]);

        var numbering = new Numbering(nodes.Length, first: []);
        var whole = new Mesh(nodes, []);
        Simplex Renumbered(Cell cell)
        {
            int[] v = numbering.Of(cell.Path);
            return whole.Measure(cell.Simplex) > 0 ? SimplexOf(v) : SimplexOf([v[1], v[0], .. v[2..]]);
        }

        Simplex[] simplices = Array.ConvertAll(cells, Renumbered);
        Mesh = new Mesh(Array.ConvertAll(numbering.Origins, node => nodes[node]), simplices);
        Shares = Array.ConvertAll(cells, cell => cell.Share!.Value);
        Anchors = Array.ConvertAll(numbering.Origins, node => inside[node] ? nodes[node] : Point.Along(0) * double.NaN);
        foreach ((Cell cell, Simplex simplex) in cells.Zip(simplices))
        {
            foreach (int node in Enumerable.Range(0, simplex.Corners).Select(corner => simplex[corner]))
            {
                if (!(Anchors[node].DistanceTo(Mesh.Nodes[node]) <= cell.Anchor.DistanceTo(Mesh.Nodes[node])))
                    Anchors[node] = cell.Anchor;
            }
        }
    }

    public Mesh Mesh { get; }

    /// <summary>How much of each cell lies in the body.</summary>
    public double[] Shares { get; }

    /// <summary>Each node itself or, if it lies outside the body, a point inside that is near it.</summary>
    public Point[] Anchors { get; }

    /// <summary>The number of boxes that <see cref="Over"/> looks at.</summary>
    public static double Boxes(Shape body, double spacing) => Steps(body, spacing).Aggregate(1.0, (all, n) => all * n);

    public static Lattice Over(Shape body, double spacing)
    {
        // Nodes on a flat wall would fall on either side of it.
        (int d, int[] steps) = (body.Dimension, Steps(body, spacing));
        (Point centre, Point span) = (body.Bounds.Center, (1 - 1e-7) * (body.Bounds.Max - body.Bounds.Min));
        int[] strides = [1, steps[0] + 1, (steps[0] + 1) * (steps[1] + 1)];
        int Index(int node, int axis) => node / strides[axis] % (steps[axis] + 1);
        double Offset(int node, int axis) =>
            axis < d ? span[axis] * ((double)Index(node, axis) / steps[axis] - 0.5) : 0;
        Point[] nodes = [.. Enumerable.Range(0, strides[d - 1] * (steps[d - 1] + 1))
            .Select(node => centre + new Point(Offset(node, 0), Offset(node, 1), Offset(node, 2)))];

        // From each node whose indices are all even, one step either way along each axis, in any order.
        int[] axes = [.. Enumerable.Range(0, d)];
        IEnumerable<int[]> Paths(int node, int[] left) => left.Length == 0 ? [[node]] :
            from axis in left
            from way in (int[])[-1, 1]
            where (uint)(Index(node, axis) + way) <= steps[axis]
            from rest in Paths(node + way * strides[axis], [.. left.Where(other => other != axis)])
            select (int[])[node, .. rest];
        return new Lattice(body, nodes, [.. Enumerable.Range(0, nodes.Length)
            .Where(node => axes.All(axis => Index(node, axis) % 2 == 0))
            .SelectMany(node => Paths(node, axes))
            .Select(path => new Cell(path, d))]);
    }

    /// <param name="spacing">The side of the boxes that is wanted at a point.</param>
    public Lattice Refined(Func<Point, double> spacing)
    {
        (List<Point> places, int d) = ([.. nodes], body.Dimension);
        Dictionary<Edge, int> middles = [];
        List<Cell> done = [.. cells];
        for (int before = -1; before < done.Count;)
        {
            (List<Cell> pending, bool isFirst) = (done, before < 0);
            (before, done) = (pending.Count, new List<Cell>(2 * pending.Count));
            pending.ForEach(cell => Divide(cell, isNew: isFirst));
        }

        return new Lattice(body, [.. places], [.. done]);

        void Divide(Cell cell, bool isNew)
        {
            (int[] v, int k) = (cell.Path, cell.Tag);
            if (!HasHangingNode(v) && !(isNew && IsTooLarge(v)))
            {
                done.Add(cell);
                return;
            }

            if (middles.TryAdd(Edge.Of(v[0], v[k]), places.Count))
                places.Add((places[v[0]] + places[v[k]]) / 2);
            (int middle, int tag) = (middles[Edge.Of(v[0], v[k])], k > 1 ? k - 1 : d);
            Divide(new Cell([.. v[..k], middle, .. v[(k + 1)..]], tag), isNew: true);
            Divide(new Cell([.. v[1..(k + 1)], middle, .. v[(k + 1)..]], tag), isNew: true);
        }

        bool HasHangingNode(int[] v)
        {
            foreach ((int i, int j) in Edge.Pairs(v.Length))
            {
                if (middles.ContainsKey(Edge.Of(v[i], v[j])))
                    return true;
            }

            return false;
        }

        bool IsTooLarge(int[] v)
        {
            Point first = places[v[0]], last = d == 3 ? places[v[3]] - first : default;
            var edges = new Jacobian(places[v[1]] - first, places[v[2]] - first, d == 3 ? last : Point.Along(2));
            return Math.Abs(edges.Determinant) > Math.Pow(spacing(first + (edges.U + edges.V + last) / v.Length), d);
        }
    }

    private static int[] Steps(Shape body, double spacing) => [.. (body.Bounds.Max - body.Bounds.Min)
        .Coordinates(body.Dimension).Select(side => Math.Max(FewestSteps, (int)Math.Round(side / spacing)))];

    private static Simplex SimplexOf(int[] v) => new(v[0], v[1], v[2], v.Length > 3 ? v[3] : Simplex.None);

    private Cell Measured(Cell cell, bool[] inside)
    {
        var alone = new Mesh(nodes, [cell.Simplex]);
        Point centroid = alone.Centroid(cell.Simplex);
        int corners = cell.Path.Count(node => inside[node]);
        if (corners == cell.Path.Length || (corners == 0 && !body.Contains(centroid)))
            return cell with { Share = corners == 0 ? 0 : 1, Anchor = centroid };

        var rule = Quadrature.Gauss(body.Dimension, 2);
        int[] within = [.. Enumerable.Range(0, rule.Count).Where(q => body.Contains(alone.At(0, rule.Points[q])))];
        double share = within.Sum(q => rule.Weights[q]) / rule.Weights.Sum();
        return cell with { Share = share, Anchor = alone.At(0, rule.Points[within.FirstOrDefault()]) };
    }

    /// <summary>A part of the body that is thinner than the cells may leave some of them cut off.</summary>
    private Cell[] LargestPiece(Cell[] all)
    {
        int[] parents = [.. Enumerable.Range(0, nodes.Length)];
        int Root(int node)
        {
            while (parents[node] != node)
                node = parents[node] = parents[parents[node]];
            return node;
        }

        foreach (Cell cell in all)
            Array.ForEach(cell.Path, node => parents[Root(node)] = Root(cell.Path[0]));
        return [.. all.GroupBy(cell => Root(cell.Path[0])).MaxBy(piece => piece.Count()) ?? all.AsEnumerable()];
    }

    /// <param name="Tag">The edge from the path's first node to this one is cut next.</param>
    private sealed record Cell(int[] Path, int Tag, double? Share = null, Point Anchor = default)
    {
        public Simplex Simplex => SimplexOf(Path);
    }
}
