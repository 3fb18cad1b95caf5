using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>
/// Balls in a disk with Fourier currents, from the exact series of <see cref="DiskInclusion"/>: multipole n is its
/// term n times ρⁿ/√n, and has the weight 2|μ|/(1 − μρ²ⁿ).
/// </summary>
/// <param name="map">Λ(σ₀), whose first entry is 1 on the unit disk and so carries the problem's scale.</param>
internal sealed class MobiusBalls(Disk domain, Matrix map, double radius, int orders) : TestBalls(2, radius, orders)
{
    public override Matrix Multipoles(Point[] centers)
    {
        var rows = new Matrix(2 * Orders * centers.Length, map.Rows);
        for (int ball = 0; ball < centers.Length; ball++)
        {
            var series = new DiskInclusion((centers[ball] - domain.Center) / domain.Radius, Radius / domain.Radius);
            Matrix modes = series.Modes(Orders, map.Rows / 2);
            double amplitude = Math.Sqrt(map[0, 0]);
            for (int n = 1; n <= Orders; n++)
            {
                amplitude *= series.ConcentricRadius;
                Vectors.Scale(amplitude / Math.Sqrt(n), modes.Values.AsSpan(2 * (n - 1) * map.Rows, 2 * map.Rows));
            }

            modes.Values.CopyTo(rows.Values, ball * modes.Values.Length);
        }

        return rows;
    }

    public override double Weight(double depth, double mu, int n)
    {
        var series = new DiskInclusion(new Point(1 - depth / domain.Radius, 0), Radius / domain.Radius);
        return 2 * Math.Abs(mu) / (1 - mu * Math.Pow(series.ConcentricRadius, 2 * n));
    }
}
