using EitCluster.LinearAlgebra;

namespace EitCluster.Solvers.Reduction;

/// <summary>
/// The solutions X = K(σ)⁻¹F that a basis is trained and validated on. Their coordinates are those in which the energy
/// of a reference conductivity is Euclidean.
/// </summary>
internal interface ISolutions
{
    int Dimension { get; }

    /// <summary>A bound on the Frobenius norm of the error in <see cref="Energies"/>.</summary>
    double Error { get; }

    /// <summary>The coordinates of X, for each point.</summary>
    Matrix[] Coordinates(IReadOnlyList<double[]> points);

    /// <summary>FᵀX, for each point.</summary>
    Matrix[] Energies(IReadOnlyList<double[]> points);

    /// <summary>The operator, projected on the vectors that have these coordinates.</summary>
    Projection Project(Matrix coordinates);
}
