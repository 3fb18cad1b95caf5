using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Solvers;

/// <summary>
/// The problem with the background eliminated: L(σ) = FᵀK(σ)⁻¹F − Offset, where K(σ) = Exterior + Σ σ_e K_e. This is
/// the <c>full</c> formula with F = K(σ₀)U, rearranged so that the load is the same for every sample.
/// </summary>
/// <param name="Exterior">The background's Schur complement, on the first unknowns.</param>
/// <param name="Anomaly">The K_e, one per cell: a condensed pixel, or a quadrature point of a field.</param>
/// <param name="Loads">F, on the same unknowns as the exterior.</param>
internal sealed record CondensedOperator(Matrix Exterior, ElementSystem Anomaly, Matrix Loads, Matrix Offset)
{
    public int Unknowns => Anomaly.Unknowns;

    /// <summary>The ordering of the anomaly's elements with the exterior as one more.</summary>
    public EliminationTree WholeTree()
    {
        ElementSystem whole = WholeSystem();
        return new EliminationTree(whole, NestedDissection.OfEnclosed(whole));
    }

    /// <summary>The weights of <see cref="WholeTree"/> for the given conductivities of the cells.</summary>
    public static double[] WholeWeights(double[] conductivities) => [.. conductivities, 1];

    /// <summary>F, with a row for every unknown.</summary>
    public Matrix WholeLoads()
    {
        var loads = new Matrix(Unknowns, Loads.Columns);
        Loads.Values.CopyTo(loads.Values, 0);
        return loads;
    }

    private ElementSystem WholeSystem() => new(
        Unknowns,
        [.. Anomaly.Starts, Anomaly.Indices.Length + Exterior.Rows],
        [.. Anomaly.Indices, .. Enumerable.Range(0, Exterior.Rows)],
        [.. Anomaly.Values, .. Exterior.Values],
        new Matrix(Anomaly.Count + 1, Anomaly.Centres.Columns, [.. Anomaly.Centres.Values, .. Anomaly.Centres.Row(0)]));
}
