using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Solvers;

/// <summary>
/// Solutions of the condensed problem, kept as their covariance in coordinates where the energy of a reference
/// conductivity is Euclidean. Its principal components are therefore orthonormal in that energy.
/// </summary>
internal sealed class SnapshotSpace
{
    // Threads share out the covariance in bands of this many rows, which leaves every entry's arithmetic the same.
    private const int Band = 96;

    // Solutions wait to be added until they hold this many numbers.
    private const int MostWaiting = 1 << 23;

    private readonly EliminationTree tree;
    private readonly Matrix loads;
    private readonly double[] referenceWeights;
    private readonly Matrix covariance;

    public SnapshotSpace(CondensedOperator condensed, double[] referenceConductivities)
    {
        (tree, loads) = (new EliminationTree(condensed.WholeSystem()), condensed.WholeLoads());
        referenceWeights = CondensedOperator.WholeWeights(referenceConductivities);
        covariance = new Matrix(loads.Rows, loads.Rows);
    }

    public void Add(IEnumerable<double[]> conductivities)
    {
        int n = covariance.Rows;
        foreach (double[][] points in conductivities.Chunk(Math.Max(1, MostWaiting / loads.Values.Length)))
        {
            Matrix[] snapshots = Dedicated.Map(points, CreateSolver);
            Dedicated.For((n + Band - 1) / Band, () => band => AddToBand(band * Band, snapshots));
        }

        for (int i = 0; i < n; i++)
        {
            for (int j = 0; j < i; j++)
                covariance[i, j] = covariance[j, i];
        }
    }

    /// <summary>About how many components leave no more than this energy of the solutions out.</summary>
    public int Rank(double remainder) => PrincipalComponents.LowRankFactor(covariance, remainder).Rows;

    /// <summary>The operator, projected on those components, the strongest first.</summary>
    public Projection Project(double remainder)
    {
        Matrix basis = PrincipalComponents.OfFactor(PrincipalComponents.LowRankFactor(covariance, remainder)).Vectors;
        Reference().SweepUp(basis);
        return Projection.Of(tree.System, loads, basis);
    }

    private SparseCholesky Reference() => new SparseCholesky(tree).Factor(referenceWeights);

    /// <summary>With K̄ = RᵀR, a solution X has the coordinates RX = R⁻ᵀK̄X.</summary>
    private Func<double[], Matrix> CreateSolver()
    {
        SparseCholesky reference = Reference(), sample = new(tree);
        return point =>
        {
            Matrix x = sample.Factor(CondensedOperator.WholeWeights(point)).Solve(loads);
            Matrix z = tree.System.Times(referenceWeights, x);
            reference.SweepDown(z);
            return z;
        };
    }

    /// <summary>From the diagonal to the right.</summary>
    private void AddToBand(int top, Matrix[] snapshots)
    {
        Range rows = top..Math.Min(covariance.Rows, top + Band);
        foreach (Matrix z in snapshots)
            MatrixProduct.Add(1, z.View[rows, ..], z.View[top.., ..].Transposed, covariance.View[rows, top..]);
    }
}
