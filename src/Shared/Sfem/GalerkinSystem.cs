using System.Runtime.CompilerServices;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Sfem;

/// <summary>
/// The stochastic Galerkin system (K̄ + Δ)X = F ψ₀, where K̄ is the stiffness at the mean conductivity, on every mode
/// alike, and Δ = Σ_e K_e ⊗ E[(σ_e − Eσ_e) ψψᵀ]. X has a row per unknown and, mode after mode, a column per current.
/// </summary>
internal sealed class GalerkinSystem(
    ElementSystem anomaly, RandomConductivity conductivity, SparseCholesky meanProblem, ChaosBasis basis)
{
    private const int MostIterations = 1000;

    private readonly Fluctuation[] fluctuations =
        [.. conductivity.Pixels.Select((pixel, q) => new Fluctuation(pixel, conductivity.FirstVariable(q), basis))];

    private readonly CellGroup[][] groups =
        [.. Enumerable.Range(0, conductivity.Pixels.Count).Select(q => CellGroup.Of(anomaly, conductivity, q))];

    private double[] gathered = [], coupled = [], product = [];

    /// <summary>The most iterations that a solve has taken.</summary>
    public int Iterations { get; private set; }

    /// <summary>About the floating-point operations of one iteration for one current.</summary>
    public static double FlopsPerStep(
        ElementSystem anomaly, RandomConductivity conductivity, EliminationTree meanProblem, int degree)
    {
        // Passes over whole arrays wait for memory, and so count for several operations.
        const double streamed = 10;
        double modes = ChaosBasis.Count(conductivity.Variables, degree);
        double lower = ChaosBasis.Count(conductivity.Variables, degree - 1);
        return modes * (4.0 * meanProblem.FactorLength + 20 * streamed * anomaly.Unknowns)
            + conductivity.Pixels.Index().Sum(pixel =>
            {
                int size = anomaly.UnknownsOf(conductivity.FirstCell(pixel.Index)).Length, terms = pixel.Item.Terms;
                double rows = pixel.Item.Cells == 1 ? size : 2.0 * anomaly.Centres.Columns * pixel.Item.Cells;
                return rows * (2.0 * size * Math.Min(modes, (terms + 1) * lower) + 2 * streamed * terms * lower);
            });
    }

    /// <summary>
    /// E X − K̄⁻¹F, by conjugate gradients preconditioned with K̄, for all columns as one vector. Null if they do not
    /// converge.
    /// </summary>
    /// <param name="meanSolution">K̄⁻¹F, in whole SIMD vectors of columns.</param>
    /// <param name="tolerance">On the residual's norm in K̄⁻¹.</param>
    public Matrix? MeanCorrection(Matrix meanSolution, double tolerance, CancellationToken cancellation)
    {
        int n = meanSolution.Rows, width = meanSolution.Columns;
        Matrix NewState() => new(n, basis.Size * width);
        Matrix residual = NewState(), direction = NewState(), meanImage = NewState(), work = NewState();
        var correction = new Matrix(n, width);

        // Starting from the mean solution leaves the residual −Δ K̄⁻¹F.
        for (int i = 0; i < n; i++)
            Vectors.AddScaled(-1, meanSolution.Row(i), work.Row(i)[..width]);
        AddFluctuation(work, residual, width);

        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            residual.Values.CopyTo(work.Values, 0);
            meanProblem.SweepDown(work);
            double energy = Vectors.Dot(work.Values, work.Values);
            Iterations = Math.Max(Iterations, iteration);
            if (!(energy > tolerance * tolerance))
                return double.IsFinite(energy) ? correction : null;
            meanProblem.SweepUp(work);

            // K̄ times the direction obeys the direction's own recurrence, so K̄ is never applied.
            Vectors.ScaleAndAdd(energy / previous, direction.Values, work.Values);
            Vectors.ScaleAndAdd(energy / previous, meanImage.Values, residual.Values);
            meanImage.Values.CopyTo(work.Values, 0);
            AddFluctuation(direction, work, width);

            double step = energy / Vectors.Dot(direction.Values, work.Values);
            Vectors.AddScaled(-step, work.Values, residual.Values);
            for (int i = 0; i < n; i++)
                Vectors.AddScaled(step, direction.Row(i)[..width], correction.Row(i));
            previous = energy;
        }

        return null;
    }

    /// <summary>Y += ΔX.</summary>
    private void AddFluctuation(Matrix x, Matrix y, int width)
    {
        foreach ((int q, Fluctuation fluctuation) in fluctuations.Index())
        {
            foreach (CellGroup group in fluctuation.Modes.Length > 0 ? groups[q] : [])
                AddGroup(group, fluctuation, x, y, width);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGroup(CellGroup group, Fluctuation fluctuation, Matrix x, Matrix y, int width)
    {
        ReadOnlySpan<int> unknowns = anomaly.UnknownsOf(group.Element);
        int[] modes = fluctuation.Modes;
        int size = unknowns.Length, rows = group.Cells.Length, length = modes.Length * width;
        int needed = Math.Max(size, rows) * length;
        if (coupled.Length < needed)
            (gathered, coupled, product) = (new double[needed], new double[needed], new double[needed]);

        int run = x.Columns > length ? width : length;
        for (int i = 0; i < size; i++)
        {
            for (int start = 0; start < length; start += run)
                x.Row(unknowns[i]).Slice(modes[start / width] * width, run).CopyTo(gathered.AsSpan(i * length + start));
        }

        if (group.Root is { } root)
        {
            Array.Clear(product, 0, rows * length);
            MatrixProduct.Add(1, root, new(gathered, size, length, length), new(product, rows, length, length));
            (gathered, product) = (product, gathered);
        }

        for (int i = 0; i < rows; i++)
            fluctuation.Apply(
                group.Cells[i], gathered.AsSpan(i * length, length), coupled.AsSpan(i * length, length), width);
        Array.Clear(product, 0, size * length);
        MatrixProduct.AddOnAllCores(
            1, (group.Root is null ? anomaly.MatrixOf(group.Element) : group.Root.View).Transposed,
            new MatrixView(coupled, rows, length, length), new MatrixView(product, size, length, length));
        for (int i = 0; i < size; i++)
        {
            Span<double> row = y.Row(unknowns[i]);
            for (int start = 0; start < length; start += run)
                Vectors.AddScaled(
                    1, product.AsSpan(i * length + start, run), row.Slice(modes[start / width] * width, run));
        }
    }
}
