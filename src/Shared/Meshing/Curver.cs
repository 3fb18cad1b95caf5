using System.Runtime.InteropServices;
using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>An edge or a triangle of a mesh that belongs on a surface.</summary>
internal sealed record SurfacePiece(int[] Nodes, ISurface Surface);

/// <summary>
/// Curves a straight mesh onto exact surfaces. Each edge's bend, and what each face needs beyond that, is blended into
/// the cells by Szabó and Babuška's functions. They are smooth inside a cell, as every order needs to keep its rate.
/// </summary>
internal sealed class Curver
{
    // Cells that are squeezed to less than this share of their straight measure get help from their free edges.
    private const double Squeezed = 0.35;
    private const int UntanglingRounds = 4;

    private readonly Mesh mesh;
    private readonly LagrangeElement element;
    private readonly Dictionary<Edge, List<ISurface>> edgeSurfaces = [];
    private readonly Dictionary<(Edge, int), ISurface> faceSurfaces = [];

    // The offsets of each curved edge, at 2·order + 1 even steps from its low node.
    private readonly Dictionary<Edge, Point[]> edgeBends = [];

    private Curver(Mesh mesh, IEnumerable<SurfacePiece> pieces)
    {
        // Above every order that is solved with, for refinement keeps these polynomials and so their error.
        (this.mesh, element) = (mesh, LagrangeElement.Of(mesh.Dimension, mesh.Dimension == 2 ? 10 : 8));
        foreach ((int[] nodes, ISurface surface) in pieces)
        {
            if (nodes is [int a, int b, int c])
                faceSurfaces.TryAdd(Face(a, b, c), surface);
            foreach ((int i, int j) in Edge.Pairs(nodes.Length))
            {
                var edge = Edge.Of(nodes[i], nodes[j]);
                List<ISurface> surfaces = edgeSurfaces.TryGetValue(edge, out var known) ? known : edgeSurfaces[edge] =
                    [];
                if (!surfaces.Contains(surface))
                    surfaces.Add(surface);
            }
        }

        foreach (Edge edge in edgeSurfaces.Keys)
            Bend(edge, shift: default);
    }

    /// <summary>The curved mesh, and those of its cells that turn inside out and so need a finer mesh.</summary>
    /// <param name="pieces">Flat ones too. An edge that is on two surfaces follows the line where they meet.</param>
    public static (Mesh Mesh, int[] Inverted) Onto(Mesh straight, IEnumerable<SurfacePiece> pieces)
    {
        var curver = new Curver(straight, pieces);
        HashSet<int> loosened = [];
        for (int round = 0; ; round++)
        {
            int[] cells = [.. Enumerable.Range(0, straight.Cells.Length)];
            Point[]?[] bends = Dedicated.Map<int, Point[]?>(cells, () => curver.BendsOf);
            Mesh curved = straight with { Curving = new Curving(curver.element, bends) };
            double[] shares = Dedicated.Map<int, double>(cells, () => cell => Distortion.Of(curved, cell));
            int[] inverted = Array.FindAll(cells, cell => shares[cell] < Distortion.Inverted);
            if (round == UntanglingRounds || (round == 0 ? shares.Min() > Squeezed : inverted.Length == 0))
                return (Array.TrueForAll(bends, bend => bend is null) ? straight : curved, inverted);

            loosened.UnionWith(round == 0 ? cells.Where(cell => shares[cell] <= Squeezed) : inverted);
            curver.Loosen(loosened, widely: round > 0);
        }
    }

    private static (Edge, int) Face(int a, int b, int c) =>
        a > b && a > c ? (Edge.Of(b, c), a) : b > c ? (Edge.Of(a, c), b) : (Edge.Of(a, b), c);

    /// <summary>
    /// Newton's method, by the shortest steps. A surface that runs along an earlier one is passed over.
    /// </summary>
    private Point Projected(Point point, ReadOnlySpan<ISurface> surfaces, out int freedom)
    {
        Span<Point> normals = stackalloc Point[2];
        freedom = mesh.Dimension;
        for (int iteration = 0; iteration < 8; iteration++)
        {
            (Point step, int used) = (default, 0);
            for (int s = 0; s < surfaces.Length && used < mesh.Dimension - 1; s++)
            {
                (double value, Point gradient) = surfaces[s].Level(point);
                Point across = used == 0 ? gradient : gradient - gradient.Dot(normals[0]) * normals[0];
                if (across.LengthSquared <= 1e-6 * gradient.LengthSquared)
                    continue;
                step -= (value + gradient.Dot(step)) / across.LengthSquared * across;
                normals[used++] = across / across.Length;
            }

            (point, freedom) = (point + step, mesh.Dimension - used);
            if (step.LengthSquared < 1e-30 * point.LengthSquared)
                break;
        }

        return point;
    }

    /// <param name="shift">Of the middle, before the edge is put on its surfaces.</param>
    private void Bend(Edge edge, Point shift)
    {
        (Point from, Point along) = (mesh.Nodes[edge.Low], mesh.Nodes[edge.High] - mesh.Nodes[edge.Low]);
        var offsets = new Point[2 * element.Order + 1];
        for (int k = 1; k < offsets.Length - 1; k++)
        {
            double s = k / (2.0 * element.Order);
            Point straight = from + s * along;
            offsets[k] = Projected(straight + 4 * s * (1 - s) * shift, SurfacesOf(edge), out _) - straight;
        }

        // A node may be as far from a flat surface as coordinates that went through single precision are.
        if (offsets.Any(offset => offset.Length > 1e-7 * along.Length))
            edgeBends[edge] = offsets;
        else
            edgeBends.Remove(edge);
    }

    private ReadOnlySpan<ISurface> SurfacesOf(Edge edge) =>
        CollectionsMarshal.AsSpan(edgeSurfaces.GetValueOrDefault(edge));

    /// <summary>Lets the edges of these cells that are free to bend follow those that are not.</summary>
    /// <param name="widely">Whether the cells' neighbours join them first.</param>
    private void Loosen(HashSet<int> cells, bool widely)
    {
        if (widely)
        {
            int[] twins = mesh.Twins();
            cells.UnionWith([.. cells.SelectMany(t => twins[(mesh.Corners * t)..(mesh.Corners * (t + 1))])
                .Where(twin => twin >= 0).Select(twin => twin / mesh.Corners)]);
        }

        Edge[] free = [.. cells.Order().SelectMany(cell => Edge.AllOf(mesh.Cells[cell])).Distinct().Where(IsFree)];
        Point[] shifts = Distortion.HarmonicShifts(
            mesh, free, edge => edgeBends.TryGetValue(edge, out Point[]? offsets) ? offsets[element.Order] : default);
        foreach ((Edge edge, Point shift) in free.Zip(shifts))
            Bend(edge, shift);

        bool IsFree(Edge edge)
        {
            Projected((mesh.Nodes[edge.Low] + mesh.Nodes[edge.High]) / 2, SurfacesOf(edge), out int freedom);
            return freedom > 1;
        }
    }

    private Point[]? BendsOf(int index)
    {
        Simplex cell = mesh.Cells[index];
        (int From, int To, Point[] Offsets)[] edges =
        [
            .. from pair in Edge.Pairs(cell.Corners)
               let offsets = edgeBends.GetValueOrDefault(Edge.Of(cell[pair.I], cell[pair.J]))
               where offsets is not null
               select cell[pair.I] < cell[pair.J] ? (pair.I, pair.J, offsets) : (pair.J, pair.I, offsets),
        ];
        if (edges.Length == 0)
            return null;

        Point[] bends = Array.ConvertAll(element.Lattice, steps => EdgeTerms(edges, steps, lift: 0, without: -1));
        for (int apex = 0; apex < 4 && cell.Corners == 4; apex++)
        {
            (int a, int b, int c) = ((apex + 1) % 4, (apex + 2) % 4, (apex + 3) % 4);
            if (!faceSurfaces.TryGetValue(Face(cell[a], cell[b], cell[c]), out ISurface? surface))
                continue;
            foreach ((int i, int[] steps) in element.Lattice.Index().Where(n => n.Item[a] * n.Item[b] * n.Item[c] > 0))
            {
                // The node's foot on the face shares the apex's coordinate out among the other three.
                double lift = steps[apex] / 3.0;
                (double x, double y, double z) = (steps[a] + lift, steps[b] + lift, steps[c] + lift);
                Point foot = EdgeTerms(edges, steps, lift, apex)
                    + (x * mesh.Nodes[cell[a]] + y * mesh.Nodes[cell[b]] + z * mesh.Nodes[cell[c]]) / element.Order;
                bends[i] += steps[a] * steps[b] * steps[c] / (x * y * z) * (Projected(foot, [surface], out _) - foot);
            }
        }

        return bends;
    }

    /// <summary>Σ λₐλ_b/(s(1 − s))·bend(s) over the edges, with s = (1 + λ_b − λₐ)/2.</summary>
    private Point EdgeTerms((int From, int To, Point[] Offsets)[] edges, int[] steps, double lift, int without)
    {
        Point sum = default;
        foreach ((int a, int b, Point[] offsets) in edges)
        {
            int k = element.Order + steps[b] - steps[a], rest = 2 * element.Order - k;
            if (a != without && b != without && k * rest > 0)
                sum += 4 * (steps[a] + lift) * (steps[b] + lift) / (k * rest) * offsets[k];
        }

        return sum;
    }
}
