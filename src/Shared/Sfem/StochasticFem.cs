using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Solvers;

namespace EitCluster.Sfem;

/// <summary>E L by Galerkin projection on polynomials in the random variables. It draws no sample.</summary>
/// <param name="Truncation">An estimate of the Frobenius distance to the mean of infinite degree.</param>
/// <param name="Accuracy">What round-off and the stopping of the iteration may add to that.</param>
internal sealed record SfemSolution(
    Matrix Map, int Degree, int BasisSize, int Iterations, double Truncation, double Accuracy);

/// <summary>A solution, or none; the note says why there is none, or why its degree is lower than was asked.</summary>
internal sealed record SfemOutcome(SfemSolution? Solution, string? Note = null);

/// <summary>The stochastic finite element method, on a condensed or reduced operator.</summary>
internal sealed class StochasticFem
{
    // The iteration keeps four arrays of this many doubles, 1.3 GB in all, for at least one tile of currents.
    private const double MostDoubles = 4e7;

    // Arrays up to this size are worth filling with more currents; larger ones only cost memory.
    private const double ComfortableDoubles = 4e6;

    // Unknowns × modes × currents, where a field's cell counts as an unknown too. Up to a minute of one core.
    private const double MostWork = 6e7;

    // Less work is done to round-off. More is done to seven digits, far below its truncation, in half the time.
    private const double LittleWork = 2e6;

    // Degree 1 is never left out for the budget's sake. It is hurried instead, and its truncation is still far larger.
    private const double HurriedAccuracy = 1e-3;

    // That truncation is at least half the gap between the two bounds on the mean, so this share of it is no loss.
    private const double ShareOfGap = 0.01;

    // Conjugate gradients take about this many steps for each digit, and the lower degrees add a third.
    private const double StepsPerDigit = 1.5;

    private readonly CondensedOperator condensed;
    private readonly RandomConductivity conductivity;
    private readonly SparseCholesky meanProblem;
    private readonly EliminationTree tree;
    private readonly Matrix loads;
    private readonly Matrix meanMap;
    private readonly Matrix directions;
    private readonly Matrix meanSolution;
    private readonly double energy;
    private readonly double accuracy;
    private readonly Lazy<Matrix> harmonicMap;
    private readonly bool isHurried;

    private StochasticFem(CondensedOperator condensed, RandomConductivity conductivity, int degree, double budget)
    {
        (this.condensed, this.conductivity) = (condensed, conductivity);
        accuracy = Work(degree, condensed.Loads.Columns) <= LittleWork ? 1e-11 : 1e-7;
        double[] means = conductivity.Means();
        tree = condensed.WholeTree();
        meanProblem = new SparseCholesky(tree).Factor(CondensedOperator.WholeWeights(means));
        loads = condensed.WholeLoads();
        Matrix solution = meanProblem.Solve(loads);
        meanMap = loads.TransposeTimes(solution).Symmetrised() - condensed.Offset;

        // A combination of currents that puts no energy into the anomaly does not feel its randomness. Most are such.
        (double[] energies, Matrix vectors) =
            SymmetricEigen.Of(solution.TransposeTimes(condensed.Anomaly.Times(means, solution)));
        energy = Math.Max(0, energies[0]);
        Matrix Directions() => Matrix.Create(
            vectors.Rows,
            Tile.Pad(Math.Max(1, energies.Count(value => value > accuracy * energy))),
            (i, j) => j < vectors.Columns ? vectors[i, j] : 0);
        directions = Directions();
        (harmonicMap, isHurried) = (new Lazy<Matrix>(HarmonicMap), Flops(degree: 1) > budget);
        if (isHurried)
        {
            double gap = (harmonicMap.Value - meanMap).FrobeniusNorm / (energy + double.Epsilon);
            accuracy = Math.Clamp(ShareOfGap * gap, HurriedAccuracy, 10 * HurriedAccuracy);
            directions = Directions();
        }

        meanSolution = solution * directions;
    }

    /// <param name="budget">The floating-point operations that it may take; degree 1 may exceed them.</param>
    public static SfemOutcome Solve(
        CondensedOperator condensed,
        RandomConductivity conductivity,
        int degree,
        double budget = double.PositiveInfinity,
        CancellationToken cancellation = default) =>
        new StochasticFem(condensed, conductivity, degree, budget).Solve(degree, budget, cancellation);

    /// <summary>The degree that a solve can afford, or 0, and why it is not the one that was asked for.</summary>
    public static (int Degree, string? Note) Plan(
        CondensedOperator condensed,
        RandomConductivity conductivity,
        int degree,
        double budget = double.PositiveInfinity) =>
        new StochasticFem(condensed, conductivity, degree, budget).Plan(degree, budget);

    private (int Degree, string? Note) Plan(int asked, double budget)
    {
        int degree = isHurried ? Math.Min(1, asked) : asked;
        while (degree > 0 && (!IsAffordable(degree) || (degree > 1 && Flops(degree) > budget)))
            degree--;
        if (degree == asked)
            return (degree, null);
        string reason =
            $"the {ChaosBasis.Count(conductivity.Variables, degree + 1):N0} polynomials of degree {degree + 1} "
            + $"in {conductivity.Variables:N0} variables "
            + (IsAffordable(degree + 1)
                ? "would take longer than the rest of the run; set sfem.degree to insist"
                : "take too much memory or time");
        return (degree, degree == 0 ? reason : $"degree lowered from {asked} to {degree}: {reason}");
    }

    private SfemOutcome Solve(int asked, double budget, CancellationToken cancellation)
    {
        (int degree, string? note) = Plan(asked, budget);
        if (degree == 0)
            return new SfemOutcome(null, note);

        List<Matrix> maps = degree <= 2 ? [meanMap] : [];
        int iterations = 0;
        for (int m = Math.Max(1, degree - 2); m <= degree; m++)
        {
            if (Map(m, cancellation) is not ({ } map, int count))
                return new SfemOutcome(
                    null, $"conjugate gradients did not converge at degree {m}; the laws are too wide");
            maps.Add(map);
            iterations = count;
        }

        int size = (int)ChaosBasis.Count(conductivity.Variables, degree);
        double truncation = Truncation.Estimate(maps, harmonicMap.Value, conductivity);
        var solution = new SfemSolution(maps[^1], degree, size, iterations, truncation, 10 * accuracy * energy);
        return new SfemOutcome(solution, note);
    }

    private double Work(int degree, int currents) =>
        (condensed.Unknowns + conductivity.Cells) * ChaosBasis.Count(conductivity.Variables, degree) * currents;

    private double Flops(int degree) =>
        StepsPerDigit * -Math.Log10(accuracy) * directions.Columns
        * GalerkinSystem.FlopsPerStep(condensed.Anomaly, conductivity, tree, degree);

    private bool IsAffordable(int degree) =>
        condensed.Unknowns * ChaosBasis.Count(conductivity.Variables, degree) * Tile.Rows <= MostDoubles
        && Work(degree, directions.Columns) <= (degree == 1 ? 10 : 1) * MostWork;

    private (Matrix? Map, int Iterations) Map(int degree, CancellationToken cancellation)
    {
        var basis = new ChaosBasis(conductivity.Variables, degree);
        var system = new GalerkinSystem(condensed.Anomaly, conductivity, meanProblem, basis);
        int tiles = (int)Math.Clamp(ComfortableDoubles / condensed.Unknowns / basis.Size / Tile.Rows, 1, 2);
        double tolerance = accuracy * Math.Sqrt(energy);
        var c = new Matrix(directions.Rows, directions.Columns);
        for (int left = 0; left < c.Columns; left += tiles * Tile.Rows)
        {
            // Later directions carry less energy, so the same absolute tolerance takes them fewer iterations.
            Range columns = left..Math.Min(c.Columns, left + tiles * Tile.Rows);
            if (system.MeanCorrection(meanSolution.Slice(.., columns), tolerance, cancellation) is not { } x)
                return (null, system.Iterations);
            MatrixProduct.Add(1, loads.View.Transposed, x, c.View[.., columns]);
        }

        // C is the correction times the directions W. By symmetry that fixes all of it but the block in which both
        // currents are idle: CWᵀ + WCᵀ − W(WᵀC)Wᵀ.
        Matrix correction = (2 * c - directions * directions.TransposeTimes(c)).TimesTranspose(directions);
        return (meanMap + correction.Symmetrised(), system.Iterations);
    }

    private Matrix HarmonicMap()
    {
        double[] weights = CondensedOperator.WholeWeights(conductivity.HarmonicMeans());
        Matrix solution = new SparseCholesky(tree).Factor(weights).Solve(loads);
        return loads.TransposeTimes(solution) - condensed.Offset;
    }
}
