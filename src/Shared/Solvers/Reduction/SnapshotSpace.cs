using EitCluster.LinearAlgebra;

namespace EitCluster.Solvers.Reduction;

/// <summary>
/// Solutions, kept as the covariance of their coordinates. Its principal components are therefore orthonormal in the
/// energy of the reference conductivity.
/// </summary>
internal sealed class SnapshotSpace(ISolutions solutions, int currents)
{
    // Threads share out the covariance in bands of this many rows, which leaves every entry's arithmetic the same.
    private const int Band = 96;

    // Solutions wait to be added until they hold this many numbers.
    private const int MostWaiting = 1 << 23;

    private readonly Matrix covariance = new(solutions.Dimension, solutions.Dimension);

    public void Add(IEnumerable<double[]> conductivities)
    {
        int n = covariance.Rows;
        foreach (double[][] points in conductivities.Chunk(Math.Max(1, MostWaiting / n / currents)))
        {
            Matrix[] snapshots = solutions.Coordinates(points);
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
    public Projection Project(double remainder) => solutions.Project(
        PrincipalComponents.OfFactor(PrincipalComponents.LowRankFactor(covariance, remainder)).Vectors);

    /// <summary>From the diagonal to the right.</summary>
    private void AddToBand(int top, Matrix[] snapshots)
    {
        Range rows = top..Math.Min(covariance.Rows, top + Band);
        foreach (Matrix z in snapshots)
            MatrixProduct.Add(1, z.View[rows, ..], z.View[top.., ..].Transposed, covariance.View[rows, top..]);
    }
}
