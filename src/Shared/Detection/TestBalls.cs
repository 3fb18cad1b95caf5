using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>
/// What a small ball B does to the boundary data, as a sum over its multipoles n = 1, 2, … with two vectors each:
/// σ₀∫_B ∇u₀·∇u₀ = Σₙ (vₙvₙᵀ + wₙwₙᵀ), and |Λ(σ₀(1 ± αχ_B)) − Λ(σ₀)| is the same sum with a weight on each term.
/// Cutting the sum short lowers both, so it never fails a ball that should pass.
/// </summary>
internal abstract class TestBalls(double radius, int orders)
{
    public double Radius => radius;

    public int Orders => orders;

    public static TestBalls For(IBackground background, double radius)
    {
        // A ball of 1% of the domain's width needs four terms for its largest β to settle; larger ones need more.
        int orders = Math.Min(3 + (int)Math.Round(100 * radius / background.Domain.Bounds.Extent), 16);
        return background is DiskBackground { Domain: Disk disk }
            ? new MobiusBalls(disk, background.Map, radius, orders)
            : new SampledBalls(background, radius, orders - 1);
    }

    /// <summary>The rows v₁, w₁, v₂, w₂, … of one ball after another.</summary>
    public abstract Matrix Multipoles(Point[] centers);

    /// <summary>The weight of multipole n when the ball's conductivity is σ₀(1 − μ)/(1 + μ).</summary>
    /// <param name="depth">The distance from the ball's centre to the boundary.</param>
    public abstract double Weight(double depth, double mu, int n);
}
