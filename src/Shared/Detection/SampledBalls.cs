using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>
/// Balls in any background, from u₀ on their rims: a harmonic function with the rim values Σ (aₙ cos nθ + bₙ sin nθ)
/// has the energy π Σ n(aₙ² + bₙ²) in the ball, and no other function with those values has less.
/// </summary>
internal sealed class SampledBalls : TestBalls
{
    private readonly IBackground background;
    private readonly Point[] rim;
    private readonly Matrix transform;

    public SampledBalls(IBackground background, double radius, int orders)
        : base(radius, orders)
    {
        this.background = background;
        int points = 2 * orders + 2;
        rim = [.. Enumerable.Range(0, points).Select(j => radius * Point.AtDegrees(360.0 * j / points))];
        transform = Matrix.Create(2 * orders, points, (row, j) =>
        {
            int n = row / 2 + 1;
            Point wave = Point.AtDegrees(360.0 * n * j / points);
            return Math.Sqrt(background.Conductivity * Math.PI * n) * 2 / points * (row % 2 == 0 ? wave.X : wave.Y);
        });
    }

    public override Matrix Multipoles(Point[] centers)
    {
        Point[] points = [.. centers.SelectMany(center => rim.Select(offset => center + offset))];
        Matrix potentials = background.Potentials(points);
        var rows = new Matrix(transform.Rows * centers.Length, potentials.Columns);
        for (int ball = 0; ball < centers.Length; ball++)
        {
            Matrix own = transform * potentials.Slice((ball * rim.Length)..((ball + 1) * rim.Length), ..);
            own.Values.CopyTo(rows.Values, ball * own.Values.Length);
        }

        return rows;
    }

    /// <summary>
    /// In the whole plane every multipole has the weight 2|μ|. A boundary reflects part of it back, but no more than an
    /// insulating or grounded circle at the same depth, which changes it to 2|μ|/(1 ∓ μρ²ⁿ) with ρ = radius/depth.
    /// This is the lower of the two.
    /// </summary>
    public override double Weight(double depth, double mu, int n) =>
        2 * Math.Abs(mu) / (1 + Math.Abs(mu) * Math.Pow(Radius / depth, 2 * n));
}
