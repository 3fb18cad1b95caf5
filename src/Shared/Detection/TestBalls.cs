using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>
/// What a small ball B does to the boundary data, as a sum over its multipoles n = 1, 2, …, each of which has 2 vectors
/// v in the plane and 2n + 1 in space: ∫_B σ₀∇u₀·∇u₀ = Σ vvᵀ, and |Λ(σ₀(1 ± αχ_B)) − Λ(σ₀)| is the same sum with a
/// weight on each multipole.
/// Cutting the sum short lowers both, so it never fails a ball that should pass.
/// </summary>
internal abstract class TestBalls(int dimension, double radius, int orders)
{
    public double Radius => radius;

    public int Orders => orders;

    /// <summary>How many vectors the multipoles up to an order have.</summary>
    public int Rows(int order) => dimension == 2 ? 2 * order : SphericalHarmonics.Count(order);

    public static TestBalls For(IBackground background, double radius)
    {
        // A ball of 1% of the domain's width needs four terms for its largest β to settle; larger ones need more. The
        // currents of a solid body are much coarser, and see little more than the dipole of such a ball.
        double percent = 100 * radius / background.Domain.Bounds.Extent;
        if (background.Domain.Dimension == 3)
            return new SampledBalls(background, radius, Math.Min(1 + (int)(percent / 2.5), 4));
        int orders = Math.Min(3 + (int)Math.Round(percent), 16);
        return background is DiskBackground { Domain: Disk disk }
            ? new MobiusBalls(disk, background.Map, radius, orders)
            : new SampledBalls(background, radius, orders - 1);
    }

    /// <summary>The vectors, in rows, of one ball after another.</summary>
    public abstract Matrix Multipoles(Point[] centers);

    /// <summary>A distance from a point within which σ₀ does not change.</summary>
    public virtual double Calm(Point center) => double.PositiveInfinity;

    /// <summary>The weight of multipole n when the ball's conductivity is σ₀(1 − μ)/(1 + μ).</summary>
    /// <param name="depth">The distance from the ball's centre to the boundary, or to a jump in σ₀.</param>
    public abstract double Weight(double depth, double mu, int n);
}
