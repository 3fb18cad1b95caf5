using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Forward;

/// <summary>
/// The potentials u₀ that the currents drive through the body without its anomaly. This is all that the solvers and
/// the detection know of the domain and the currents. Safe to share between threads.
/// </summary>
internal interface IBackground
{
    int Currents { get; }

    Shape Domain { get; }

    /// <summary>σ₀.</summary>
    double Conductivity { get; }

    /// <summary>Λ(σ₀).</summary>
    Matrix Map { get; }

    /// <summary>u₀, with a row per point and a column per current.</summary>
    Matrix Potentials(ReadOnlySpan<Point> points);

    /// <summary>The two components of ∇u₀ at a point, for every current.</summary>
    void Gradients(Point z, Span<double> x, Span<double> y);
}
