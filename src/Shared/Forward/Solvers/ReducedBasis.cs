using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Forward.Solvers;

/// <summary>
/// Builds the reduced solver. The basis holds the principal components of solutions at training points, orthonormal
/// in the energy of a reference conductivity σ̄. It grows until a residual bound meets the tolerance at every
/// validation point; a point that the components cannot satisfy joins the training set.
/// </summary>
internal sealed class ReducedBasis
{
    private const int TrainingInside = 12, TrainingCorners = 12, ValidationInside = 24, ValidationCorners = 48;
    private const int MostRounds = 8;

    private readonly CondensedModel exact;
    private readonly ConductivityRange range;
    private readonly ElementSystem system;
    private readonly Matrix loads;
    private readonly double[] referenceWeights;
    private readonly SparseCholesky reference;
    private readonly SparseCholesky snapshots;
    private readonly Matrix covariance;

    private ReducedBasis(CondensedModel exact)
    {
        this.exact = exact;
        range = ConductivityRange.Of(exact.Conductivity);
        (system, loads) = (exact.Operator.WholeSystem(), exact.Operator.WholeLoads());
        var tree = new EliminationTree(system);
        referenceWeights = CondensedOperator.WholeWeights(range.GeometricCentre);
        reference = new SparseCholesky(tree).Factor(referenceWeights);
        snapshots = new SparseCholesky(tree);
        covariance = new Matrix(system.Unknowns, system.Unknowns);
    }

    /// <summary>Roughly what <see cref="TryBuild"/> costs, in floating-point operations.</summary>
    public static double SetUpFlops(CondensedModel exact)
    {
        double points = 4 * exact.Variables + Math.Min(Math.Pow(2, exact.Variables), TrainingCorners + ValidationCorners)
            + TrainingInside + ValidationInside;
        return points * (3 * exact.FlopsPerSample + Math.Pow(exact.Operator.Unknowns, 2) * exact.Currents);
    }

    /// <summary>Null if no basis meets the tolerance at less than <paramref name="flopsToBeat"/> per sample.</summary>
    /// <param name="tolerance">Relative to the size of E L.</param>
    public static ReducedModel? TryBuild(CondensedModel exact, double tolerance, double flopsToBeat) =>
        new ReducedBasis(exact).Build(tolerance, flopsToBeat);

    private ReducedModel? Build(double tolerance, double flopsToBeat)
    {
        // E L lies between these two. The offset will add the error at the mean to each sample's, hence the √2.
        double[] mean = exact.Conductivity.Means();
        Matrix[] bracket = exact.Maps(mean, exact.Conductivity.HarmonicMeans());
        double target = tolerance * bracket.Max(map => map.FrobeniusNorm) / Math.Sqrt(2);
        bool TooCostly(int size) => ReducedModel.EstimateFlops(size, mean.Length, exact.Currents) > flopsToBeat;

        // The first few solutions already tell when the basis will be too large.
        double[][] training = [.. range.Points(TrainingInside, TrainingCorners, seed: 1)];
        Train(training.Take(TrainingInside));
        if (TooCostly(PrincipalComponents.LowRankFactor(covariance, 100 * target).Rows))
            return null;
        Train(training.Skip(TrainingInside));

        double[][] validation = [mean, .. range.Points(ValidationInside, ValidationCorners, seed: 2)];
        for (int round = 0; round < MostRounds; round++)
        {
            (Projection all, int size) = Components(target);
            if (TooCostly(size))
                return null;
            (Projection basis, double bound, List<double[]> unmet) = Grow(all, size, validation, target);
            if (unmet.Count == 0)
                return TooCostly(basis.Size) ? null : Anchor(basis, mean, bracket[0], Math.Sqrt(2) * bound);
            Train(unmet);
        }

        return null;
    }

    /// <summary>Adds solutions to the covariance, in coordinates where the reference energy is Euclidean.</summary>
    private void Train(IEnumerable<double[]> points)
    {
        foreach (double[] point in points)
        {
            Matrix z = system.Times(referenceWeights, snapshots.Factor(CondensedOperator.WholeWeights(point)).Solve(loads));
            reference.SweepDown(z);
            MatrixProduct.Add(1, z, z.View.Transposed, covariance);
        }
    }

    /// <summary>All components worth trying, and as many of them as the training set alone asks for.</summary>
    private (Projection All, int Size) Components(double target)
    {
        (double[] energies, Matrix basis) =
            PrincipalComponents.OfFactor(PrincipalComponents.LowRankFactor(covariance, 1e-3 * target));
        reference.SweepUp(basis);
        int size = Math.Max(1, energies.Count(energy => energy > 4 * target));
        return (Projection.Of(system, loads, basis), Math.Min(basis.Columns, Tile.Pad(size)));
    }

    /// <summary>One pass suffices: the spaces are nested, so a larger one has a smaller error at earlier points.</summary>
    private (Projection Basis, double Bound, List<double[]> Unmet) Grow(
        Projection all, int size, double[][] validation, double target)
    {
        Projection basis = all.Truncated(size);
        List<double[]> unmet = [];
        double worst = 0;
        foreach (double[] point in validation)
        {
            double bound = ErrorBound(basis, point);
            if (bound > target && ErrorBound(all, point) > target)
            {
                unmet.Add(point);
                continue;
            }

            for (; bound > target; bound = ErrorBound(basis, point))
                basis = all.Truncated(Math.Min(all.Size, basis.Size + Tile.Rows));
            worst = Math.Max(worst, bound);
        }

        return (basis, worst, unmet);
    }

    /// <summary>
    /// With the residual R = F − K(σ)X, the error in L is RᵀK(σ)⁻¹R, which is at most RᵀK(σ̄)⁻¹R / min σ/σ̄. The
    /// background takes part in the minimum, with ratio 1.
    /// </summary>
    private double ErrorBound(Projection basis, double[] point)
    {
        double[] weights = CondensedOperator.WholeWeights(point);
        Matrix residual = loads - system.Times(weights, basis.Basis * basis.Solve(weights));
        reference.SweepDown(residual);
        return residual.TransposeTimes(residual).FrobeniusNorm / weights.Zip(referenceWeights, (a, b) => a / b).Min();
    }

    /// <summary>
    /// Shifts the offset so that L is exact at the mean conductivity. What the basis cannot resolve then keeps the sign
    /// and the range of a true L, and the detection reads the shape from just those small singular values.
    /// </summary>
    private ReducedModel Anchor(Projection basis, double[] mean, Matrix mapAtMean, double bound)
    {
        Matrix energy = basis.Loads.TransposeTimes(basis.Solve(CondensedOperator.WholeWeights(mean))).Symmetrised();
        return new ReducedModel(basis.ToOperator(energy - mapAtMean), exact, range, bound);
    }
}
