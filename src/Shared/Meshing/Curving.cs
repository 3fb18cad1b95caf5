using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>
/// How far each cell is bent from the straight one with the same corners, as a polynomial. Bends are kept apart from
/// the places that they are added to, so that a tiny cell loses no digits.
/// </summary>
/// <param name="Bends">For each cell, the offsets at the element's nodes; null if it is straight.</param>
internal sealed record Curving(LagrangeElement Element, Point[]?[] Bends)
{
    /// <summary>The offset in a curved cell, and its derivative.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Point Bend, Jacobian Slope) At(int cell, Point xi)
    {
        Span<double> values = stackalloc double[Element.Count];
        Span<Point> gradients = stackalloc Point[Element.Count];
        Element.Evaluate(xi, values, gradients);
        Point bend = default, u = default, v = default, w = default;
        Point[] offsets = Bends[cell]!;
        for (int i = 0; i < offsets.Length; i++)
        {
            (Point offset, Point g) = (offsets[i], gradients[i]);
            (bend, u, v, w) = (bend + values[i] * offset, u + g.X * offset, v + g.Y * offset, w + g.Z * offset);
        }

        return (bend, new Jacobian(u, v, w));
    }

    /// <summary>The same at every point of a rule.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Point Bend, Jacobian Slope)[] At(int cell, Quadrature rule)
    {
        (Tabulation table, int d, int n) = (Element.On(rule), Element.Dimension, Element.Count);
        double[] x = new double[n], y = new double[n], z = new double[n];
        for (int i = 0; i < n; i++)
            (x[i], y[i], z[i]) = Bends[cell]![i];
        Point Sum(Span<double> row) => new(Vectors.Dot(row, x), Vectors.Dot(row, y), d == 3 ? Vectors.Dot(row, z) : 0);

        var bends = new (Point, Jacobian)[rule.Count];
        for (int q = 0; q < bends.Length; q++)
        {
            Point w = d == 3 ? Sum(table.Gradients.Row(3 * q + 2)) : default;
            var slope = new Jacobian(Sum(table.Gradients.Row(d * q)), Sum(table.Gradients.Row(d * q + 1)), w);
            bends[q] = (Sum(table.Values.Row(q)), slope);
        }

        return bends;
    }

    public Curving Scaled(double factor) =>
        this with { Bends = [.. Bends.Select(offsets => offsets?.Select(offset => factor * offset).ToArray())] };
}
