using System.Numerics.Tensors;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Simplices;

namespace EitCluster.Detection;

/// <summary>
/// Balls in any background, from u₀ on their rims. A harmonic function whose values on a rim of radius r are Σ aₙYₙ,
/// for orthonormal Yₙ, has the energy rᵈ⁻² Σ n·aₙ² in the ball, and no other function with those values has less.
/// </summary>
internal sealed class SampledBalls : TestBalls
{
    private readonly IBackground background;
    private readonly int dimension;
    private readonly Point[] rim;
    private readonly Matrix transform;
    private readonly Jumps jumps;

    public SampledBalls(IBackground background, double radius, int orders)
        : base(background.Domain.Dimension, radius, orders)
    {
        (this.background, dimension, jumps) = (background, background.Domain.Dimension, new Jumps(background));

        // Waves that are too fine for the points would pass for coarser ones, and a solid ball has many more of them.
        int around = dimension == 2 ? 2 * orders + 2 : 4 * orders;
        var heights = Quadrature.Gauss(1, dimension == 2 ? 1 : around / 2);
        (Point Direction, double Weight)[] rule =
        [
            .. from ring in heights.Points.Zip(heights.Weights)
               let z = dimension == 2 ? 0 : 2 * ring.First.X - 1
               from j in Enumerable.Range(0, around)
               let direction = Math.Sqrt(1 - z * z) * Point.AtDegrees(360.0 * j / around) + new Point(0, 0, z)
               select (direction, (dimension - 1) * ring.Second * Math.Tau / around),
        ];
        rim = [.. rule.Select(point => radius * point.Direction)];
        double[][] waves = [.. rule.Select(point => Waves(point.Direction))];
        transform = Matrix.Create(Rows(orders), rim.Length, (row, j) =>
        {
            double energy = dimension == 2 ? row / 2 + 1 : radius * SphericalHarmonics.DegreeOf(row);
            return Math.Sqrt(energy) * rule[j].Weight * waves[j][row];
        });
    }

    public override Matrix Multipoles(Point[] centers)
    {
        var rows = new Matrix(transform.Rows * centers.Length, background.Currents);
        foreach ((int ball, Point center) in centers.Index())
        {
            int length = transform.Rows * rows.Columns;
            Span<double> own = rows.Values.AsSpan(ball * length, length);
            bool isCalm = Calm(center) >= Radius;
            double conductivity = background.IsUniform ? background.Conductivity : background.ConductivityAt(center);
            if (isCalm && Orders == 1 && dimension == 3)
            {
                // The mean of a harmonic function's gradient over a ball is that at its centre.
                background.Gradients(center, own);
                Vectors.Scale(Math.Sqrt(conductivity * 4 / 3 * Math.PI * Radius * Radius * Radius), own);
                continue;
            }

            // Across a jump the least σ₀ keeps the sum below the true energy.
            Point[] points = Array.ConvertAll(rim, offset => center + offset);
            double least = isCalm ? conductivity : Math.Min(conductivity, points.Min(background.ConductivityAt));
            TensorPrimitives.Multiply((transform * background.Potentials(points)).Values, Math.Sqrt(least), own);
        }

        return rows;
    }

    public override double Calm(Point center) => jumps.DistanceFrom(center);

    /// <summary>
    /// In the whole space a ball of conductivity s has the weight |s − 1|(n + m)/(ns + m), with m = n + d − 2. What
    /// lies beyond the depth reflects part of it back, but no more than an insulating or a grounded sphere there. With
    /// ρ = radius/depth and q = n(1 − s)ρⁿ⁺ᵐ/(ns + m), those divide it by 1 − qm/n and 1 + q. This is the lower.
    /// </summary>
    public override double Weight(double depth, double mu, int n)
    {
        (double s, int m) = ((1 - mu) / (1 + mu), n + dimension - 2);
        double free = Math.Abs(s - 1) / (n * s + m), reflected = free * Math.Pow(Math.Min(1, Radius / depth), n + m);
        return free * (n + m) / (1 + reflected * (s > 1 ? m : n));
    }

    private double[] Waves(Point direction)
    {
        double[] waves = new double[Rows(Orders)];
        if (dimension == 3)
            SphericalHarmonics.Evaluate(Orders, direction, waves);
        for (int n = 1; n <= Orders && dimension == 2; n++)
            (waves[2 * n - 2], waves[2 * n - 1]) = Point.Polar(1 / Math.Sqrt(Math.PI), n * direction.Angle);
        return waves;
    }
}
