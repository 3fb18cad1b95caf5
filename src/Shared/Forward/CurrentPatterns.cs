using EitCluster.FiniteElements;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Forward;

/// <summary>The orthonormal bases of currents in which L is written: sine, then cosine, of each frequency.</summary>
internal static class CurrentPatterns
{
    /// <summary>
    /// For E electrodes, the E − 1 columns √(2/E) sin(2πte/E) and √(2/E) cos(2πte/E), with e counted from 0. An even
    /// count ends with (−1)ᵉ/√E.
    /// </summary>
    public static Matrix Trigonometric(int electrodes) => Matrix.Create(electrodes, electrodes - 1, (e, column) =>
    {
        int t = column / 2 + 1;
        (double sin, double cos) = double.SinCosPi(2.0 * t * e / electrodes);
        return 2 * t == electrodes
            ? cos / Math.Sqrt(electrodes)
            : (column % 2 == 0 ? sin : cos) * Math.Sqrt(2.0 / electrodes);
    });

    /// <summary>
    /// ∫ g φ ds for every basis function φ and the currents g = √(2/P) sin ks and √(2/P) cos ks, k = 2πt/P. The arc
    /// length s runs counter-clockwise round the perimeter P, from the point to the right of the centroid.
    /// </summary>
    public static Matrix FourierLoads(Basis basis, FlatShape domain, int frequencies)
    {
        Mesh mesh = basis.Mesh;
        int[] sides = mesh.BoundarySides();
        double[] arc = new double[sides.Length + 1];
        for (int i = 0; i < sides.Length; i++)
            arc[i + 1] = arc[i] + mesh.LengthAlong(sides[i], 1);

        // Only a domain that curls round its own centroid has nothing to the right of it.
        Point start = domain.OutlineAt(0) ?? mesh.Nodes.MaxBy(node => node.X);
        (int first, double foot) = mesh.NearestOn(sides, start);
        (double perimeter, double origin) = (arc[^1], arc[first] + mesh.LengthAlong(sides[first], foot));

        var loads = new Matrix(basis.Count, 2 * frequencies);
        for (int i = 0; i < sides.Length; i++)
        {
            // Enough points for the fastest wave to round-off, however long the side is.
            int extra = 7 + (int)(0.4 * Math.Tau * frequencies * (arc[i + 1] - arc[i]) / perimeter);
            var integral = FacetIntegral.Of(basis, sides[i], extra);
            var waves = new Matrix(integral.Places.Length, loads.Columns);
            foreach ((int q, Point along) in Quadrature.Gauss(1, waves.Rows).Points.Index())
            {
                double turns = (arc[i] + mesh.LengthAlong(sides[i], along.X) - origin) / perimeter;
                for (int t = 1; t <= frequencies; t++)
                    (waves[q, 2 * t - 2], waves[q, 2 * t - 1]) = double.SinCosPi(2 * t * turns);
            }

            integral.AddMoments(Math.Sqrt(2 / perimeter) * waves, loads);
        }

        return loads;
    }
}
