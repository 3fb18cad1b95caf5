using System.Numerics;
using System.Runtime.CompilerServices;
using EitCluster.FiniteElements;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Forward;

/// <summary>
/// The real solid harmonics rˡY of the degrees l = 1, 2, …, and within a degree m = −l..l, with sin |m|φ for m below 0
/// and no Condon–Shortley phase. The Y are orthonormal on the unit sphere.
/// </summary>
internal static class SphericalHarmonics
{
    public static int Count(int degrees) => degrees * (degrees + 2);

    public static int DegreeOf(int index) => (int)Math.Sqrt(index + 1);

    /// <summary>rˡY = Q(z, r²)·Re or Im (x + iy)ᵐ, where Q obeys the normalised Legendre recurrence in l.</summary>
    /// <param name="gradients">Empty if they are not wanted.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Evaluate(int degrees, Point p, Span<double> values, Span<Point> gradients = default)
    {
        (Complex power, Complex slope, double diagonal) = (1, 0, 1 / Math.Sqrt(4 * Math.PI));
        for (int m = 0; m <= degrees; m++)
        {
            (double q, Point dq, double before, Point dBefore) = (diagonal, default, 0, default);
            for (int l = m; l <= degrees; l++)
            {
                for (int side = m == 0 ? 1 : -1; side <= 1 && l > 0; side += 2)
                {
                    double wave = side > 0 ? power.Real : power.Imaginary;
                    Point dWave = side > 0 ? new(slope.Real, -slope.Imaginary) : new(slope.Imaginary, slope.Real);
                    values[l * l + l + side * m - 1] = q * wave;
                    if (!gradients.IsEmpty)
                        gradients[l * l + l + side * m - 1] = wave * dq + q * dWave;
                }

                double a = Math.Sqrt((4.0 * (l + 1) * (l + 1) - 1) / ((l + 1) * (l + 1) - m * m));
                double b = l == m ? 0 : Math.Sqrt((l * l - m * m) / (4.0 * l * l - 1));
                Point dNext = a * (p.Z * dq + new Point(0, 0, q) - b * (p.LengthSquared * dBefore + 2 * before * p));
                (q, dq, before, dBefore) = (a * (p.Z * q - b * p.LengthSquared * before), dNext, q, dq);
            }

            (slope, power) = ((m + 1) * power, power * new Complex(p.X, p.Y));
            diagonal *= Math.Sqrt((2.0 * m + 3) / (2 * m + 2) * (m == 0 ? 2 : 1));
        }
    }

    /// <summary>
    /// ∫ g φ over the outer surface, for every basis function φ. The currents g are the Y of the direction from a
    /// centre, made mean-free and orthonormal there, in order.
    /// </summary>
    public static Matrix Loads(Basis basis, Point centre, int degrees)
    {
        int count = 1 + Count(degrees);
        (Matrix gram, Matrix moments) = (new(count, count), new(basis.Count, count));
        foreach (int facet in basis.Mesh.OuterFacets())
        {
            // A product of two harmonics has twice their waves across the angle that the facet fills.
            Point[] rays = [.. Enumerable.Range(0, 3).Select(k => Ray(basis.Mesh.Nodes[basis.Mesh.NodeOf(facet, k)]))];
            double angle = Edge.Pairs(3).Max(pair => rays[pair.I].DistanceTo(rays[pair.J]));
            var integral = FacetIntegral.Of(basis, facet, extra: 2 + (int)(degrees * angle));
            var waves = new Matrix(integral.Places.Length, count);
            foreach ((int q, Point place) in integral.Places.Index())
            {
                waves[q, 0] = 1;
                Evaluate(degrees, Ray(place), waves.Row(q)[1..]);
            }

            integral.AddMoments(waves, moments);
            for (int q = 0; q < waves.Rows; q++)
                Vectors.Scale(Math.Sqrt(integral.Weights[q]), waves.Row(q));
            MatrixProduct.Add(1, waves.View.Transposed, waves, gram);
        }

        // Gram–Schmidt, from the constant on, is the inverse of the Cholesky factor.
        DenseCholesky factor = DenseCholesky.TryFactor(gram) ?? throw new InputException(
            $"currents: on a body of this shape the harmonics up to degree {degrees} cannot be told apart. "
            + "Lower frequencies, or use electrodes.");
        return moments * factor.BackSubstitute(Matrix.Identity(count)).Slice(.., 1..);

        Point Ray(Point point) => point == centre ? Point.Along(2) : (point - centre) / point.DistanceTo(centre);
    }
}
