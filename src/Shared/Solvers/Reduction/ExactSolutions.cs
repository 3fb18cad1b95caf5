using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Solvers.Reduction;

/// <summary>A factorisation for each point. With K̄ = RᵀR, a solution X has the coordinates RX = R⁻ᵀK̄X.</summary>
internal sealed class ExactSolutions(CondensedModel exact, double[] reference) : ISolutions
{
    private readonly EliminationTree whole = exact.Operator.WholeTree();
    private readonly double[] weights = CondensedOperator.WholeWeights(reference);
    private readonly Matrix loads = exact.Operator.WholeLoads();

    public int Dimension => loads.Rows;

    public double Error => 0;

    public Matrix[] Coordinates(IReadOnlyList<double[]> points) => Dedicated.Map<double[], Matrix>(points, () =>
    {
        SparseCholesky centre = new SparseCholesky(whole).Factor(weights), sample = new(whole);
        return point =>
        {
            Matrix z = whole.System.Times(weights, sample.Factor(CondensedOperator.WholeWeights(point)).Solve(loads));
            centre.SweepDown(z);
            return z;
        };
    });

    public Matrix[] Energies(IReadOnlyList<double[]> points) =>
        [.. exact.Maps(points).Select(map => map + exact.Operator.Offset)];

    public Projection Project(Matrix coordinates)
    {
        Matrix vectors = coordinates.Copy();
        new SparseCholesky(whole).Factor(weights).SweepUp(vectors);
        return Projection.Of(whole.System, loads, vectors);
    }
}
