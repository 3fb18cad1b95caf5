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

    private double[] gathered = [], coupled = [], product = [];

    /// <summary>The most iterations that a solve has taken.</summary>
    public int Iterations { get; private set; }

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
            for (int cell = 0; cell < conductivity.Pixels[q].Cells && fluctuation.Modes.Length > 0; cell++)
                AddCell(conductivity.FirstCell(q) + cell, fluctuation, cell, x, y, width);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCell(int element, Fluctuation fluctuation, int cell, Matrix x, Matrix y, int width)
    {
        ReadOnlySpan<int> unknowns = anomaly.UnknownsOf(element);
        int[] modes = fluctuation.Modes;
        int size = unknowns.Length, length = modes.Length * width;
        if (coupled.Length < size * length)
            (coupled, product) = (new double[size * length], new double[size * length]);
        if (gathered.Length < length)
            gathered = new double[length];

        for (int i = 0; i < size; i++)
        {
            Span<double> row = x.Row(unknowns[i]);
            if (row.Length > length)
            {
                for (int m = 0; m < modes.Length; m++)
                    row.Slice(modes[m] * width, width).CopyTo(gathered.AsSpan(m * width));
                row = gathered.AsSpan(0, length);
            }

            fluctuation.Apply(cell, row, coupled.AsSpan(i * length, length), width);
        }

        MatrixView k = anomaly.MatrixOf(element);
        Array.Clear(product, 0, size * length);
        MatrixProduct.Add(
            1, k, new MatrixView(coupled, size, length, length), new MatrixView(product, size, length, length));
        for (int i = 0; i < size; i++)
        {
            Span<double> row = y.Row(unknowns[i]);
            int run = row.Length > length ? width : length;
            for (int start = 0; start < length; start += run)
                Vectors.AddScaled(
                    1, product.AsSpan(i * length + start, run), row.Slice(modes[start / width] * width, run));
        }
    }
}
