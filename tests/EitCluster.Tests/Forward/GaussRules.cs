using EitCluster.LinearAlgebra;
using EitCluster.Studies;
using MathNet.Numerics.Integration;

namespace EitCluster.Tests.Forward;

/// <summary>Means over one pixel's law by Gauss quadrature, which shares no code with SFEM or the samplers.</summary>
internal static class GaussRules
{
    public static Matrix Mean(Law law, int points, Func<double, Matrix> map) =>
        Rule(law, points).Select(node => node.Weight * map(node.Conductivity)).Sum();

    public static IEnumerable<(double Conductivity, double Weight)> Rule(Law law, int points)
    {
        if (law is UniformLaw(double min, double max))
        {
            var legendre = new GaussLegendreRule(min, max, points);
            return legendre.Abscissas.Zip(legendre.Weights, (x, weight) => (x, weight / (max - min)));
        }

        // Golub and Welsch: the nodes are the eigenvalues of the Hermite recurrence.
        (double mu, double sigma) = (LogNormalLaw)law;
        (double[] nodes, Matrix vectors) = SymmetricEigen.Of(
            Matrix.Create(points, points, (i, j) => Math.Abs(i - j) == 1 ? Math.Sqrt(Math.Max(i, j)) : 0));
        return nodes.Select((x, k) => (Math.Exp(mu + sigma * x), vectors[0, k] * vectors[0, k]));
    }
}
