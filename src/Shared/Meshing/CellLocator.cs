using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>Finds the cell under a point, curved or not. Safe to share between threads.</summary>
internal sealed class CellLocator
{
    private const double RoundOff = 1e-10;

    private readonly Mesh mesh;
    private readonly Box[] boxes;
    private readonly BoxTree tree;

    public CellLocator(Mesh mesh)
    {
        this.mesh = mesh;
        boxes = [.. Enumerable.Range(0, mesh.Cells.Length).Select(BoundsOf)];
        tree = new BoxTree(boxes);
    }

    /// <summary>The least barycentric coordinate: negative outside the cell.</summary>
    public double Depth(Point xi) => Math.Min(
        Math.Min(LagrangeElement.Barycentric(xi, 0), xi.X), mesh.Dimension == 2 ? xi.Y : Math.Min(xi.Y, xi.Z));

    /// <summary>
    /// The cell that holds the point, and where in the reference simplex. A point outside the mesh gets a cell beside
    /// it, and a negative <see cref="Depth"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (int Cell, Point Xi) Find(Point point)
    {
        List<int> near = tree.Meeting(new Box(point, point));
        if (near.Count == 0)
        {
            double gap = tree.Nearest(point, cell => Math.Sqrt(boxes[cell].DistanceSquaredTo(point))).Distance;
            near = tree.Meeting(Box.Around(point, 2 * gap));
        }

        Span<int> cells = CollectionsMarshal.AsSpan(near);
        Span<double> heights = cells.Length <= 256 ? stackalloc double[cells.Length] : new double[cells.Length];
        for (int i = 0; i < cells.Length; i++)
            heights[i] = -Depth(InStraightCell(cells[i], point));
        heights.Sort(cells);

        (int Cell, Point Xi) best = (-1, default);
        foreach (int cell in cells)
        {
            Point xi = InCell(cell, point);
            if (best.Cell < 0 || Depth(xi) > Depth(best.Xi))
                best = (cell, xi);
            if (Depth(xi) > -RoundOff)
                break;
        }

        return best;
    }

    private Box BoundsOf(int index)
    {
        Simplex cell = mesh.Cells[index];
        Box box = Box.Of(mesh.Nodes[cell.A], mesh.Nodes[cell.B], mesh.Nodes[cell.C], mesh.Nodes[cell[mesh.Dimension]]);
        return mesh.Curving?.Bends[index] is { } bends ? box.Grown(1.3 * bends.Max(bend => bend.Length)) : box;
    }

    private Point InStraightCell(int cell, Point point) =>
        mesh.Edges(mesh.Cells[cell]).Dual.TransposeTimes(point - mesh.Nodes[mesh.Cells[cell].A]);

    /// <summary>Newton's method. It stays near the cell, for a bend's polynomial is wild far outside.</summary>
    private Point InCell(int cell, Point point)
    {
        Point xi = InStraightCell(cell, point), centre = new Point(1, 1, mesh.Dimension - 2) / mesh.Corners;
        for (int iteration = 0, strays = 0; mesh.IsCurved(cell) && iteration < 12; iteration++)
        {
            if (Depth(xi) is < -0.2 and var depth)
            {
                if (++strays == 3)
                    break;
                xi = centre + (xi - centre) / (1 - mesh.Corners * depth);
            }

            (Point place, Jacobian jacobian) = mesh.Map(cell, xi);
            Point step = jacobian.Dual.TransposeTimes(point - place);
            xi += double.IsFinite(step.LengthSquared) ? step : (centre - xi) / 2;
            if (step.LengthSquared < 1e-14)
                break;
        }

        return xi;
    }
}
