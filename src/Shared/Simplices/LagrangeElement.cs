using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using EitCluster.Geometry;

namespace EitCluster.Simplices;

/// <summary>
/// The polynomials of one degree on the reference simplex, in the basis that is 1 at one node of an even lattice and 0
/// at the others. A point ξ of that simplex has the barycentric coordinates λ = (1 − Σξ, ξ).
/// </summary>
internal sealed class LagrangeElement
{
    private static readonly ConcurrentDictionary<(int, int), LagrangeElement> Known = new();

    private readonly ConcurrentDictionary<Quadrature, Tabulation> tables = new();

    private LagrangeElement(int dimension, int order)
    {
        (Dimension, Order) = (dimension, order);
        Lattice = [.. Compositions(order, dimension + 1).OrderBy(steps => steps.Count(step => step > 0))];
        Nodes = Array.ConvertAll(Lattice, steps => new Point(steps[1], At(steps, 2), At(steps, 3)) / order);

        static int At(int[] steps, int corner) => corner < steps.Length ? steps[corner] : 0;
    }

    public int Dimension { get; }

    public int Order { get; }

    public int Count => Nodes.Length;

    /// <summary>The nodes' λ times the order. The corners come first, then the edges, faces and the inside.</summary>
    public int[][] Lattice { get; }

    public Point[] Nodes { get; }

    public static LagrangeElement Of(int dimension, int order) =>
        Known.GetOrAdd((dimension, order), _ => new LagrangeElement(dimension, order));

    /// <summary>Where a corner of the reference simplex is.</summary>
    public static Point Corner(int corner) => Point.Along(corner - 1);

    /// <summary>λ of one corner.</summary>
    public static double Barycentric(Point xi, int corner) => corner == 0 ? 1 - xi.X - xi.Y - xi.Z : xi[corner - 1];

    /// <summary>The basis at a rule's points, worked out once.</summary>
    public Tabulation On(Quadrature rule) =>
        tables.GetOrAdd(rule, (key, self) => Tabulation.Of(self, key.Points), this);

    /// <summary>φ = Πₖ Pₘ(λₖ), where m is the node's step towards corner k, and Pₘ(λ) = (order·λ choose m).</summary>
    /// <param name="gradients">With respect to ξ; empty if they are not wanted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Evaluate(Point xi, Span<double> values, Span<Point> gradients = default)
    {
        int stride = Order + 1;
        Span<double> p = stackalloc double[4 * stride], slope = stackalloc double[4 * stride];
        for (int corner = 0; corner < 4; corner++)
        {
            double x = Order * Barycentric(xi, corner);
            p[corner * stride] = 1;
            for (int m = 1, at = corner * stride + 1; m <= Order; m++, at++)
            {
                slope[at] = (slope[at - 1] * (x - m + 1) + p[at - 1] * Order) / m;
                p[at] = p[at - 1] * (x - m + 1) / m;
            }
        }

        for (int i = 0; i < Lattice.Length; i++)
        {
            int[] steps = Lattice[i];
            (int a, int b) = (steps[0], stride + steps[1]);
            (int c, int d) = (2 * stride + (Dimension > 1 ? steps[2] : 0), 3 * stride + (Dimension > 2 ? steps[3] : 0));
            (double ab, double cd) = (p[a] * p[b], p[c] * p[d]);
            values[i] = ab * cd;
            if (gradients.IsEmpty)
                continue;
            double first = slope[a] * p[b] * cd;
            gradients[i] = new Point(
                p[a] * slope[b] * cd - first,
                Dimension > 1 ? ab * slope[c] * p[d] - first : 0,
                Dimension > 2 ? ab * p[c] * slope[d] - first : 0);
        }
    }

    private static IEnumerable<int[]> Compositions(int total, int parts) => parts == 1 ? [[total]] :
        from rest in Enumerable.Range(0, total + 1)
        from others in Compositions(rest, parts - 1)
        select (int[])[total - rest, .. others];
}
