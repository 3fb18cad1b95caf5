using System.Collections.Concurrent;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Simplices;

/// <summary>Points of the reference simplex, with positive weights that add up to its measure.</summary>
internal sealed class Quadrature(Point[] points, double[] weights)
{
    private static readonly ConcurrentDictionary<(int, int), Quadrature> Known = new();

    public Point[] Points => points;

    public double[] Weights => weights;

    public int Count => points.Length;

    /// <summary>
    /// Stroud's conical product of Gauss–Jacobi rules, with n points along each axis. It is exact up to degree 2n − 1,
    /// and its one point for n = 1 is the centroid.
    /// </summary>
    public static Quadrature Gauss(int dimension, int n) => Known.GetOrAdd((dimension, n), _ =>
    {
        (Point Place, double Weight)[] rule = [(default, 1)];
        for (int axis = 0; axis < dimension; axis++)
        {
            rule =
            [
                .. from height in GaussJacobi(n, axis)
                   from foot in rule
                   select ((1 - height.X) * foot.Place + height.X * Point.Along(axis), foot.Weight * height.Weight),
            ];
        }

        return new Quadrature([.. rule.Select(node => node.Place)], [.. rule.Select(node => node.Weight)]);
    });

    /// <summary>The rule for the weight (1 − x)ᵅ on [0, 1], by Golub and Welsch's eigenproblem.</summary>
    private static IEnumerable<(double X, double Weight)> GaussJacobi(int n, int alpha)
    {
        double Diagonal(double s) => alpha == 0 ? 0 : -alpha * alpha / (s * (s + 2));
        double Beside(int k, double s) => 2.0 * k * (k + alpha) / (s * Math.Sqrt(s * s - 1));
        var recurrence = Matrix.Create(n, n, (i, j) =>
            i == j ? Diagonal(2 * i + alpha)
            : Math.Abs(i - j) == 1 ? Beside(Math.Max(i, j), 2 * Math.Max(i, j) + alpha)
            : 0);
        (double[] roots, Matrix vectors) = SymmetricEigen.Of(recurrence);
        return roots.Select((root, k) => ((1 + root) / 2, vectors[0, k] * vectors[0, k] / (alpha + 1))).Reverse();
    }
}
