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

    /// <summary>σ₀ outside all known backgrounds.</summary>
    double Conductivity { get; }

    /// <summary>Whether σ₀ is that everywhere.</summary>
    bool IsUniform => true;

    /// <summary>Λ(σ₀).</summary>
    Matrix Map { get; }

    /// <summary>Where electrodes cover the wall; nowhere if the currents need none.</summary>
    IEnumerable<ContactPoint> Contacts => [];

    /// <summary>σ₀ at a point.</summary>
    double ConductivityAt(Point point) => Conductivity;

    /// <summary>u₀, with a row per point and a column per current.</summary>
    Matrix Potentials(ReadOnlySpan<Point> points);

    /// <summary>∇u₀ at a point: every current's derivative along x, then along y, and in space along z.</summary>
    void Gradients(Point z, Span<double> gradients);
}
