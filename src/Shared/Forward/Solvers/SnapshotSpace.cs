using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Forward.Solvers;

/// <summary>
/// Solutions of the condensed problem, kept as their covariance in coordinates where the energy of a reference
/// conductivity is Euclidean. Its principal components are therefore orthonormal in that energy.
/// </summary>
internal sealed class SnapshotSpace
{
    private readonly ElementSystem system;
    private readonly Matrix loads;
    private readonly double[] referenceWeights;
    private readonly SparseCholesky reference;
    private readonly SparseCholesky snapshot;
    private readonly Matrix covariance;

    public SnapshotSpace(CondensedOperator condensed, double[] referenceConductivities)
    {
        (system, loads) = (condensed.WholeSystem(), condensed.WholeLoads());
        var tree = new EliminationTree(system);
        referenceWeights = CondensedOperator.WholeWeights(referenceConductivities);
        reference = new SparseCholesky(tree).Factor(referenceWeights);
        snapshot = new SparseCholesky(tree);
        covariance = new Matrix(system.Unknowns, system.Unknowns);
    }

    public void Add(IEnumerable<double[]> conductivities)
    {
        foreach (double[] point in conductivities)
        {
            Matrix x = snapshot.Factor(CondensedOperator.WholeWeights(point)).Solve(loads);
            Matrix z = system.Times(referenceWeights, x);
            reference.SweepDown(z);
            MatrixProduct.Add(1, z, z.View.Transposed, covariance);
        }
    }

    /// <summary>About how many components leave no more than this energy of the solutions out.</summary>
    public int Rank(double remainder) => PrincipalComponents.LowRankFactor(covariance, remainder).Rows;

    /// <summary>The operator, projected on those components, the strongest first.</summary>
    public Projection Project(double remainder)
    {
        Matrix basis = PrincipalComponents.OfFactor(PrincipalComponents.LowRankFactor(covariance, remainder)).Vectors;
        reference.SweepUp(basis);
        return Projection.Of(system, loads, basis);
    }
}
