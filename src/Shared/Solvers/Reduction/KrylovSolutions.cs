using System.Numerics.Tensors;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using MathNet.Numerics.Distributions;

namespace EitCluster.Solvers.Reduction;

/// <summary>
/// Galerkin solutions in one space that all points share, for rims too long to factor at each point. Only K̄ = RᵀR is
/// factored, and the space V = R⁻¹Z grows by preconditioned residuals, with Z orthonormal.
/// </summary>
/// <remarks>
/// With K(σ) ≥ αK̄, the error in FᵀX is semidefinite, and its trace is at most ‖R⁻ᵀ(F − KX)‖²/α. A few random
/// combinations of the currents estimate that norm, and their residuals are what the space grows by. It only grows, so
/// a point that has passed stays passed.
/// </remarks>
internal sealed class KrylovSolutions : ISolutions
{
    private const int PointsAtOnce = 24, Probes = 4, MostFailures = 24;

    // A residual this much weaker than the strongest says little about what the next round will lack.
    private const double WeakestShare = 1e-4;

    // At worst the estimate is χ² with four degrees of freedom, which is this much too low once in fifty times. The
    // bound that it estimates is itself several times the error.
    private const double Caution = 10;

    private readonly SparseCholesky centre;
    private readonly Reach? reach;
    private readonly (ElementSystem System, int[] Unknowns)[] parts;
    private readonly double[] reference;
    private readonly Matrix whitenedLoads;
    private readonly Random random = new(3);

    // The upper triangles of VᵀK_qV.
    private readonly Matrix[] pixels;
    private Matrix z, v, loads;

    public KrylovSolutions(ReferenceProblem problem, double error)
    {
        (reference, centre, reach, Error) = (problem.Conductivities, problem.Factor, problem.Reach, error);
        ILookup<int, int> elements = Enumerable.Range(0, problem.Cells.Length).ToLookup(e => problem.Cells[e]);
        parts = [.. reference.Select((_, q) => problem.Anomaly.Restrict(elements[q]))];
        centre.SweepDown(whitenedLoads = problem.Loads, reach);
        z = v = new Matrix(whitenedLoads.Rows, 0);
        loads = new Matrix(0, whitenedLoads.Columns);
        pixels = [.. reference.Select(_ => new Matrix(0, 0))];
        Grow(whitenedLoads, error / Caution);
    }

    public int Dimension => z.Columns;

    public int Rows => z.Rows;

    public double Error { get; }

    /// <summary>Roughly what resolving this many points costs, if the space ends at this size.</summary>
    public static double EstimateFlops(CondensedModel exact, int points, int dimension)
    {
        double sweep = 2 * Math.Pow(exact.Unknowns, 2), small = Math.Pow(dimension, 3) / 3;
        return 2 * points * (small + Probes * (sweep + 6.0 * exact.Unknowns * dimension)) + 2 * dimension * sweep;
    }

    /// <summary>
    /// Grows the space until every point is within <see cref="Error"/>. False if that takes too much.
    /// </summary>
    public bool TryResolve(IEnumerable<double[]> points, int largestDimension)
    {
        Queue<(double[] Point, int Failures)> open = new(points.Select(point => (point, 0)));
        while (open.Count > 0)
        {
            (double[] Point, int Failures)[] batch =
                [.. Enumerable.Range(0, Math.Min(PointsAtOnce, open.Count)).Select(_ => open.Dequeue())];
            if (Dimension > largestDimension || batch.Any(each => each.Failures > MostFailures))
                return false;
            Matrix residuals = Residuals([.. batch.Select(each => each.Point)]);
            int before = open.Count;
            foreach ((int p, (double[] point, int failures)) in batch.Index())
            {
                double norm = residuals.Slice(.., (p * Probes)..((p + 1) * Probes)).FrobeniusNorm;
                if (!(Caution * norm * norm <= Error))
                    open.Enqueue((point, failures + 1));
            }

            if (open.Count > before)
                Grow(residuals, Error / Caution / 2);
        }

        return true;
    }

    public Matrix[] Coordinates(IReadOnlyList<double[]> points) =>
        Dedicated.Map<double[], Matrix>(points, () => point => Factor(point).Solve(loads));

    public Matrix[] Energies(IReadOnlyList<double[]> points) => Dedicated.Map<double[], Matrix>(points, () => point =>
    {
        Matrix y = Factor(point).Whiten(loads);
        return y.TransposeTimes(y);
    });

    /// <summary>The exterior's part is what the pixels leave of VᵀK̄V = I.</summary>
    public Projection Project(Matrix coordinates)
    {
        Matrix[] projected = Dedicated.Map<Matrix, Matrix>(pixels, () => upper =>
        {
            Matrix whole = Matrix.Create(Dimension, Dimension, (i, j) => upper[Math.Min(i, j), Math.Max(i, j)]);
            return coordinates.TransposeTimes(whole * coordinates).Symmetrised();
        });
        Matrix exterior = coordinates.TransposeTimes(coordinates);
        for (int q = 0; q < projected.Length; q++)
            Vectors.AddScaled(-reference[q], projected[q].Values, exterior.Values);
        return new Projection([.. projected, exterior], coordinates.TransposeTimes(loads));
    }

    /// <summary>VᵀK(σ)V = I + Σ (σ − σ̄) VᵀK_qV.</summary>
    private DenseCholesky Factor(double[] point) => DenseCholesky.Factor(
        pixels, [.. point.Select((sigma, q) => sigma - reference[q])], shift: 1);

    /// <summary>R⁻ᵀ(F − KX)G/√α for each point, side by side, where E GGᵀ = I.</summary>
    private Matrix Residuals(double[][] points)
    {
        Matrix[] probes = [.. points.Select(point =>
        {
            double alpha = Math.Min(1, point.Select((sigma, q) => sigma / reference[q]).Min());
            return Matrix.Create(
                loads.Columns, Probes, (_, _) => Normal.Sample(random, 0, 1 / Math.Sqrt(alpha * Probes)));
        })];
        Matrix y = MatrixForms.SideBySide(Dedicated.Map<int, Matrix>(
            [.. Enumerable.Range(0, points.Length)], () => p => Factor(points[p]).Solve(loads * probes[p])));
        Matrix x = v * y, change = new(x.Rows, x.Columns);
        foreach ((int q, Matrix part) in PixelProducts(x).Index())
        {
            int[] unknowns = parts[q].Unknowns;
            double[] factors = [.. points.SelectMany(point => Enumerable.Repeat(point[q] - reference[q], Probes))];
            for (int i = 0; i < unknowns.Length; i++)
                TensorPrimitives.MultiplyAdd(part.Row(i), factors, change.Row(unknowns[i]), change.Row(unknowns[i]));
        }

        centre.SweepDown(change, reach);
        Matrix residuals = whitenedLoads * MatrixForms.SideBySide(probes) - change;
        MatrixProduct.AddOnAllCores(-1, z, y, residuals);
        return residuals;
    }

    /// <summary>K_qX for each pixel, on its own unknowns.</summary>
    private Matrix[] PixelProducts(Matrix x) => Dedicated.Map<(ElementSystem System, int[] Unknowns), Matrix>(
        parts, () => part => part.System.Times(Vectors.Filled(part.System.Count, 1), x.SelectRows(part.Unknowns)));

    /// <summary>Takes in the directions that hold all but this much of the columns' energy.</summary>
    private void Grow(Matrix columns, double remainder)
    {
        Matrix gram = columns.TransposeTimes(columns);
        double share = Dimension == 0 ? 1e-12 : WeakestShare;
        double strongest = Enumerable.Range(0, gram.Rows).Max(j => gram[j, j]);
        int[] chosen = PrincipalComponents.Pivots(gram, Math.Max(remainder, share * strongest));
        if (chosen.Length == 0)
            return;

        // The second pass restores what the first lost to round-off.
        Matrix added = columns.Transpose().SelectRows(chosen);
        added = DenseCholesky.Factor(added.TimesTranspose(added)).Whiten(added);
        MatrixProduct.AddOnAllCores(-1, added * z, z.View.Transposed, added);
        added = DenseCholesky.Factor(added.TimesTranspose(added)).Whiten(added).Transpose();

        z = MatrixForms.SideBySide(z, added);
        centre.SweepUp(added, reach);
        v = MatrixForms.SideBySide(v, added);
        loads = z.TransposeTimes(whitenedLoads);
        Matrix[] products = PixelProducts(added);
        Dedicated.For(pixels.Length, () => q =>
        {
            Matrix border = v.SelectRows(parts[q].Unknowns).TransposeTimes(products[q]);
            var grown = new Matrix(Dimension, Dimension);
            for (int i = 0; i < Dimension; i++)
            {
                if (i < pixels[q].Rows)
                    pixels[q].Row(i).CopyTo(grown.Row(i));
                border.Row(i).CopyTo(grown.Row(i)[pixels[q].Columns..]);
            }

            pixels[q] = grown;
        });
    }
}
