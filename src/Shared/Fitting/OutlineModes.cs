using System.Collections.Concurrent;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Fitting;

/// <summary>
/// The displacements φₖ(ω) by which an outline departs from the unit circle or sphere. In the plane they are e^{ikt}
/// and ie^{ikt}; in space, the gradients of the solid harmonics of degree k + 1. They are orthonormal in the mean over
/// ω, and those with |k| = 1 give exactly the ellipses and ellipsoids.
/// </summary>
internal sealed class OutlineModes
{
    private const int HighestFlatOrder = 7, HighestDegree = 4;

    private static readonly OutlineModes Flat = new(2), Solid = new(3);

    private readonly ConcurrentDictionary<int, Node[]> rules = new();

    private OutlineModes(int dimension)
    {
        Dimension = dimension;
        Orders = dimension == 2
            ? [.. Enumerable.Range(-HighestFlatOrder, 2 * HighestFlatOrder + 1).Where(k => k is not (0 or 1))
                .SelectMany(k => new[] { k, k })]
            : [.. Enumerable.Range(0, SphericalHarmonics.Count(HighestDegree))
                .Select(i => SphericalHarmonics.DegreeOf(i) - 1).Where(k => k > 0)];
    }

    public int Dimension { get; }

    /// <summary>The k of each mode. A rotation mixes those of one k, which stand together.</summary>
    public int[] Orders { get; }

    public static OutlineModes In(int dimension) => dimension == 2 ? Flat : Solid;

    /// <summary>A quadrature on the circle or the sphere, with about this many points round a great circle.</summary>
    public Node[] Rule(int around) => rules.GetOrAdd((around + 7) / 8 * 8, count => Dimension == 2
        ? [.. Ring(count, height: 0, weight: 1)]
        : [.. Quadrature.Gauss(1, count / 2).Points.Zip(Quadrature.Gauss(1, count / 2).Weights)
            .SelectMany(ring => Ring(count, 2 * ring.First.X - 1, 2 * ring.Second))]);

    private IEnumerable<Node> Ring(int around, double height, double weight)
    {
        double radius = Math.Sqrt(1 - height * height);
        int count = Math.Min(around, 4 + (int)(around * radius));
        for (int i = 0; i < count; i++)
        {
            Point outwards = Point.Polar(1, Math.Tau * i / count), east = outwards.Perpendicular;
            Point direction = radius * outwards + new Point(0, 0, height);
            Point[] northwards = Dimension == 3 ? Slopes(direction, direction.VectorProduct(east)) : [];
            yield return new Node(weight * Math.Tau / count, At(direction), Slopes(direction, east), northwards);
        }
    }

    private Point[] Slopes(Point direction, Point tangent)
    {
        const double Step = 1e-5;
        return [.. At(direction + Step * tangent).Zip(At(direction - Step * tangent), (a, b) => (a - b) / (2 * Step))];
    }

    /// <summary>ω itself, and then the modes.</summary>
    private Point[] At(Point direction)
    {
        if (Dimension == 2)
            return [direction, .. Orders.Select((k, i) => Point.Polar(1, k * direction.Angle + i % 2 * Math.PI / 2))];

        var gradients = new Point[SphericalHarmonics.Count(HighestDegree)];
        SphericalHarmonics.Evaluate(HighestDegree, direction, new double[gradients.Length], gradients);
        return [direction,
            .. gradients[3..].Zip(Orders, (g, k) => g * Math.Sqrt(4 * Math.PI / ((k + 1) * (2 * k + 3))))];
    }

    /// <summary>ω and the modes at one point, with their derivatives along two tangents; the plane has one.</summary>
    internal sealed record Node(double Weight, Point[] Values, Point[] Eastwards, Point[] Northwards);
}
