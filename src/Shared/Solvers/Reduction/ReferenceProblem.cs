using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Solvers.Reduction;

/// <summary>
/// L(σ) = FᵀK(σ)⁻¹F − C, with K factored at one conductivity. It may be condensed or not: a basis is trained on either.
/// </summary>
/// <param name="Reach">
/// The rows that F and the pixels can reach; null for all. The anomaly's unknowns come first.
/// </param>
/// <param name="Loads">F, on those rows.</param>
/// <param name="Cells">For each of the anomaly's elements, its pixel.</param>
internal sealed record ReferenceProblem(
    double[] Conductivities, SparseCholesky Factor, Reach? Reach, Matrix Loads, ElementSystem Anomaly, int[] Cells)
{
    public static ReferenceProblem Of(CondensedOperator condensed, double[] conductivities) => new(
        conductivities,
        new SparseCholesky(condensed.WholeTree()).Factor(CondensedOperator.WholeWeights(conductivities)),
        Reach: null,
        condensed.WholeLoads(),
        condensed.Anomaly,
        [.. Enumerable.Range(0, condensed.Anomaly.Count)]);
}
