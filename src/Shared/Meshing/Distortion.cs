using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>How hard curving squeezes a cell, and the bends of other edges that relieve it.</summary>
internal static class Distortion
{
    /// <summary>Below this a cell is inside out. At a cusp, where two curves touch, the share is rightly 0.</summary>
    public const double Inverted = -1e-4;

    private const int Sweeps = 30;

    private static readonly Quadrature[] Probes =
        [Unweighted(LagrangeElement.Of(2, 6).Nodes), Unweighted(LagrangeElement.Of(3, 4).Nodes)];

    /// <summary>The least Jacobian in a cell, corners and edges included, over that of the straight cell.</summary>
    public static double Of(Mesh mesh, int cell) => !mesh.IsCurved(cell) ? 1
        : mesh.Map(cell, Probes[mesh.Dimension - 2]).Min(point => point.Jacobian.Determinant)
          / Math.Abs(mesh.Edges(mesh.Cells[cell]).Determinant);

    /// <summary>
    /// The shifts of the free edges' middles that give the quadratic displacement the least energy. A thin cell resists
    /// most, so an edge across a thin shell bends with the shell.
    /// </summary>
    /// <param name="shiftOf">Every edge's present shift.</param>
    public static Point[] HarmonicShifts(Mesh mesh, Edge[] free, Func<Edge, Point> shiftOf)
    {
        Dictionary<Edge, int> numbers = free.Index().ToDictionary(edge => edge.Item, edge => edge.Index);
        List<(int Other, double Stiffness)>[] ties = Array.ConvertAll(free, _ => new List<(int, double)>());
        (Point[] shifts, Point[] pulls) = ([.. free.Select(shiftOf)], new Point[free.Length]);
        double[] diagonal = new double[free.Length];
        foreach (Simplex cell in mesh.Cells)
        {
            foreach ((int i, int j) in Edge.Pairs(cell.Corners))
            {
                if (!numbers.TryGetValue(Edge.Of(cell[i], cell[j]), out int row))
                    continue;
                foreach ((int k, int l) in Edge.Pairs(cell.Corners))
                {
                    (Edge other, double stiffness) = (Edge.Of(cell[k], cell[l]), Coupling(mesh, cell, i, j, k, l));
                    if (!numbers.TryGetValue(other, out int column))
                        pulls[row] -= stiffness * shiftOf(other);
                    else if (column == row)
                        diagonal[row] += stiffness;
                    else
                        ties[row].Add((column, stiffness));
                }
            }
        }

        for (int step = 0; step < Sweeps * free.Length; step++)
        {
            int row = step % free.Length;
            shifts[row] =
                ties[row].Aggregate(pulls[row], (sum, tie) => sum - tie.Stiffness * shifts[tie.Other]) / diagonal[row];
        }

        return shifts;
    }

    private static Quadrature Unweighted(Point[] points) => new(points, new double[points.Length]);

    /// <summary>∫ ∇(λᵢλⱼ)·∇(λₖλₗ), up to a constant factor.</summary>
    private static double Coupling(Mesh mesh, Simplex cell, int i, int j, int k, int l)
    {
        Jacobian edges = mesh.Edges(cell);
        double Term(int a, int b, int c, int d) => (a == b ? 2 : 1)
            * edges.BarycentricGradient(c, mesh.Dimension).Dot(edges.BarycentricGradient(d, mesh.Dimension));
        return edges.Determinant * (Term(i, k, j, l) + Term(i, l, j, k) + Term(j, k, i, l) + Term(j, l, i, k));
    }
}
