using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;

namespace EitCluster.Solvers.Reduction;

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

    // With fewer unknowns, a factorisation for each point costs no more than growing a space for them all.
    private const int FewestToIterate = 400;

    // The share of the target that the shared space may take, and how many times the basis's size it may reach.
    private const double KrylovShare = 0.2, KrylovSurplus = 3;

    // The most numbers in the shared space's matrices, one for each pixel, and likewise in its vectors.
    private const double MostKrylovValues = 1e8;

    /// <summary>Roughly what building a basis costs, in floating-point operations.</summary>
    public static double SetUpFlops(CondensedModel exact, bool mayIterate)
    {
        double Corners(int most) => Math.Min(Math.Pow(2, exact.Variables), most + 2 * exact.Variables);
        double training = TrainingInside + Corners(TrainingCorners);
        double validation = ValidationInside + Corners(ValidationCorners);
        double snapshot = 3 * exact.FlopsPerSample + 2 * Math.Pow(exact.Unknowns, 2) * exact.Currents;
        return mayIterate && exact.Unknowns >= FewestToIterate
            ? 5 * exact.FlopsPerSample + KrylovSolutions.EstimateFlops(
                exact, (int)(training + validation), Math.Min(exact.Unknowns / 2, 100 + 40 * exact.Variables))
            : training * snapshot + validation * 2 * exact.FlopsPerSample;
    }

    /// <summary>Null if no basis meets the tolerance at less than <paramref name="flopsToBeat"/> per sample.</summary>
    /// <param name="tolerance">Relative to the size of E L.</param>
    /// <param name="mayIterate">False insists on exact solutions, and so on the basis that they give.</param>
    public static ReducedModel? TryBuild(
        CondensedModel exact, double tolerance, double flopsToBeat, bool mayIterate = true)
    {
        Training task = Prepare(exact, tolerance, flopsToBeat);
        bool iterates = mayIterate && exact.Unknowns >= FewestToIterate;
        return (iterates ? TryIterate(task, centre => ReferenceProblem.Of(exact.Operator, centre)) : null)
            ?? TryBuild(task, new ExactSolutions(exact, task.Range.GeometricCentre));
    }

    /// <summary>The same where the rims are too long to condense. It takes some seven sparse factorisations.</summary>
    public static ReducedModel? TryBuild(FullModel exact, double tolerance, double flopsToBeat) =>
        TryIterate(Prepare(exact, tolerance, flopsToBeat), exact.FactoredAt);

    private static Training Prepare(ForwardModel exact, double tolerance, double flopsToBeat)
    {
        Condensation.Progress(exact.Unknowns, $"Training a reduced basis for {exact.Unknowns:N0} unknowns.");

        // E L lies between the maps of these two conductivities.
        double[] mean = exact.Conductivity.Means();
        Matrix[] bounds = exact.Maps(mean, exact.Conductivity.HarmonicMeans());
        var range = ConductivityRange.Of(exact.Conductivity);
        int largest = Enumerable.Range(0, exact.Unknowns + 1)
            .LastOrDefault(size => ReducedModel.EstimateFlops(size, mean.Length, exact.Currents) <= flopsToBeat);
        return new Training(
            exact, range,
            [.. range.Points(Math.Min(TrainingInside, FirstLook * exact.Variables), TrainingCorners, seed: 1)],
            [mean, .. range.Points(ValidationInside, ValidationCorners, seed: 2)],
            bounds[0], tolerance * bounds.Max(map => map.FrobeniusNorm) / Margin, largest);
    }

    private static ReducedModel? TryIterate(Training task, Func<double[], ReferenceProblem> factorAt)
    {
        try
        {
            var shared = new KrylovSolutions(factorAt(task.Range.GeometricCentre), KrylovShare * task.Target);
            double room = Math.Min(Math.Sqrt(MostKrylovValues / task.Range.Low.Length), MostKrylovValues / shared.Rows);
            int most = (int)Math.Min(room, Math.Min(KrylovSurplus * task.LargestBasis, 0.8 * shared.Rows));
            bool resolved = shared.Dimension > 0 && shared.TryResolve(task.Points, most)
                && shared.TryResolve(task.Validation, most);
            return resolved ? TryBuild(task, shared) : null;
        }
        catch (NotPositiveDefiniteException)
        {
            // The residuals have sunk into round-off, as they do for very wide laws.
            return null;
        }
    }

    private static ReducedModel? TryBuild(Training task, ISolutions solutions)
    {
        // The first few solutions already tell when the basis will be too large.
        (ForwardModel exact, double target) = (task.Exact, task.Target - solutions.Error);
        var snapshots = new SnapshotSpace(solutions, exact.Currents);
        snapshots.Add(task.Points.Take(FirstLook));
        if (snapshots.Rank(100 * target) > task.LargestBasis)
            return null;
        snapshots.Add(task.Points.Skip(FirstLook));

        Condensation.Progress(exact.Unknowns, $"Validating it at {task.Validation.Length} conductivities.");
        Matrix[] energies = solutions.Energies(task.Validation);
        for (int round = 0; round < MostRounds && snapshots.Rank(100 * target) <= task.LargestBasis; round++)
        {
            Projection all = snapshots.Project(0.1 * target);
            double[][] errors = Errors(all, task.Validation, energies);
            double[][] unmet = [.. task.Validation.Where((_, p) => !(errors[p][^1] <= target))];
            if (unmet.Length > 0)
            {
                snapshots.Add(unmet);
                continue;
            }

            int tiles = errors.Max(error => Array.FindLastIndex(error, e => e > target)) + 2;
            Projection basis = all.Truncated(Math.Min(all.Size, tiles * Tile.Rows));
            if (basis.Size > task.LargestBasis)
                return null;
            double worst = errors.Max(error => error[tiles - 1]) + solutions.Error;
            var model =
                new ReducedModel(Anchor(basis, task.Validation[0], task.MapAtMean), exact, task.Range, Margin * worst);
            double[][] hardest =
                [.. task.Validation.Index().OrderBy(p => -errors[p.Index][tiles - 1]).Take(2).Select(p => p.Item)];
            return solutions.Error == 0 || IsConfirmed(model, hardest, task.Target) ? model : null;
        }

        return null;
    }

    /// <summary>
    /// For each point, a bound on the error of a basis of one tile, two tiles and so on. Galerkin's error is
    /// RᵀK(σ)⁻¹R, the square of the residual's dual norm, and semidefinite. The anchor subtracts the error at the first
    /// point, so the two add in quadrature at most.
    /// </summary>
    private static double[][] Errors(Projection all, double[][] points, Matrix[] energies)
    {
        double[][] errors = Dedicated.Map<int, double[]>(
            [.. Enumerable.Range(0, points.Length)], () => p => all.Shortfalls(points[p], energies[p]));
        return [.. errors.Select(error => error.Zip(errors[0], double.Hypot).ToArray())];
    }

    private static bool IsConfirmed(ReducedModel model, double[][] points, double target) =>
        model.Maps(points).Zip(model.Exact.Maps(points))
            .All(maps => (maps.First - maps.Second).FrobeniusNorm <= target);

    /// <summary>
    /// Shifts the offset so that L is exact at the mean conductivity. What the basis cannot resolve then keeps the sign
    /// and the range of a true L, and the detection reads the shape from just those small singular values.
    /// </summary>
    private static CondensedOperator Anchor(Projection basis, double[] mean, Matrix mapAtMean) =>
        basis.ToOperator(offset: basis.Energy(mean) - mapAtMean);

    /// <param name="Validation">The first is the mean conductivity.</param>
    /// <param name="Target">For the Frobenius norm of the error in L.</param>
    private sealed record Training(
        ForwardModel Exact, ConductivityRange Range, double[][] Points, double[][] Validation,
        Matrix MapAtMean, double Target, int LargestBasis);
}
