using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.Solvers;

/// <summary>
/// Builds the reduced solver. The basis is the shortest run of principal components that meets the tolerance at every
/// validation point; a point that all of them cannot satisfy joins the training set.
/// </summary>
internal static class ReducedBasis
{
    private const int TrainingInside = 32, TrainingCorners = 48, ValidationInside = 24, ValidationCorners = 48;
    private const int FirstLook = 8, MostRounds = 8;

    // A fresh sample may be worse than every validation point, and its L smaller than the mean.
    private const double Margin = 4;

    /// <summary>Roughly what <see cref="TryBuild"/> costs, in floating-point operations.</summary>
    public static double SetUpFlops(CondensedModel exact)
    {
        double Corners(int most) => Math.Min(Math.Pow(2, exact.Variables), most + 2 * exact.Variables);
        double snapshot = 3 * exact.FlopsPerSample + 2 * Math.Pow(exact.Unknowns, 2) * exact.Currents;
        return (TrainingInside + Corners(TrainingCorners)) * snapshot
            + (ValidationInside + Corners(ValidationCorners)) * 2 * exact.FlopsPerSample;
    }

    /// <summary>Null if no basis meets the tolerance at less than <paramref name="flopsToBeat"/> per sample.</summary>
    /// <param name="tolerance">Relative to the size of E L.</param>
    public static ReducedModel? TryBuild(CondensedModel exact, double tolerance, double flopsToBeat)
    {
        // E L lies between the maps of these two conductivities.
        double[] mean = exact.Conductivity.Means();
        double size = exact.Maps(mean, exact.Conductivity.HarmonicMeans()).Max(map => map.FrobeniusNorm);
        double target = tolerance * size / Margin;
        bool TooCostly(int basis) => ReducedModel.EstimateFlops(basis, mean.Length, exact.Currents) > flopsToBeat;

        // The first few solutions already tell when the basis will be too large.
        var range = ConductivityRange.Of(exact.Conductivity);
        var snapshots = new SnapshotSpace(exact.Operator, range.GeometricCentre);
        double[][] training =
            [.. range.Points(Math.Min(TrainingInside, FirstLook * exact.Variables), TrainingCorners, seed: 1)];
        snapshots.Add(training.Take(FirstLook));
        if (TooCostly(snapshots.Rank(100 * target)))
            return null;
        snapshots.Add(training.Skip(FirstLook));

        double[][] validation = [mean, .. range.Points(ValidationInside, ValidationCorners, seed: 2)];
        Matrix[] maps = exact.Maps(validation);
        for (int round = 0; round < MostRounds && !TooCostly(snapshots.Rank(100 * target)); round++)
        {
            Projection all = snapshots.Project(0.1 * target);
            double[][] errors = Errors(all, validation, maps, exact.Operator.Offset);
            double[][] unmet = [.. validation.Where((_, p) => !(errors[p][^1] <= target))];
            if (unmet.Length == 0)
            {
                int tiles = errors.Max(error => Array.FindLastIndex(error, e => e > target)) + 2;
                Projection basis = all.Truncated(Math.Min(all.Size, tiles * Tile.Rows));
                double bound = Margin * errors.Max(error => error[tiles - 1]);
                return TooCostly(basis.Size)
                    ? null
                    : new ReducedModel(Anchor(basis, mean, maps[0]), exact, range, bound);
            }

            snapshots.Add(unmet);
        }

        return null;
    }

    /// <summary>
    /// For each point, a bound on the error of a basis of one tile, two tiles and so on. Galerkin's error is
    /// RᵀK(σ)⁻¹R, the square of the residual's dual norm, and semidefinite. The anchor subtracts the error at the first
    /// point, so the two add in quadrature at most.
    /// </summary>
    private static double[][] Errors(Projection all, double[][] points, Matrix[] maps, Matrix offset)
    {
        double[][] errors = Dedicated.Map<int, double[]>(
            [.. Enumerable.Range(0, points.Length)], () => p => all.Shortfalls(points[p], maps[p] + offset));
        return [.. errors.Select(error => error.Zip(errors[0], double.Hypot).ToArray())];
    }

    /// <summary>
    /// Shifts the offset so that L is exact at the mean conductivity. What the basis cannot resolve then keeps the sign
    /// and the range of a true L, and the detection reads the shape from just those small singular values.
    /// </summary>
    private static CondensedOperator Anchor(Projection basis, double[] mean, Matrix mapAtMean) =>
        basis.ToOperator(offset: basis.Energy(mean) - mapAtMean);
}
