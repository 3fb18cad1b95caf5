using System.Numerics.Tensors;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>
/// The Factorization Method: z lies in the anomaly exactly when the potential F of a dipole at z is in the range of
/// |L|^½, that is, when the Picard series Σ (F·vₖ)²/|λₖ| converges.
/// </summary>
/// <param name="Indicator">The paper's indicator, summed over three dipoles.</param>
/// <param name="Ranking">The cells of the domain, from the one whose series converges best to the worst.</param>
/// <param name="Found">How many of them make up the detected shape.</param>
/// <param name="Polarisability">The β for which |L| ≈ βσ₀∫∇u₀·∇u₀ over that shape; 2|σ − 1|/(σ + 1) for a disk.</param>
internal sealed record Factorization(Image<double> Indicator, int[] Ranking, int Found, double Polarisability)
{
    // The series is compared at the floor δ and at this power of it. Powers within 0.1 of these do about as well.
    private const double FlatFloorPower = 0.8, SolidFloorPower = 0.65;

    /// <summary>
    /// A solid's currents run out before its eigenvalues reach any floor, and the last of those show where the currents
    /// end, not where the anomaly does. The mask believes this share of them at most.
    /// </summary>
    private const double SolidModes = 0.7;

    /// <summary>The pull of β towards 1. It decides only when the noise leaves two or three modes.</summary>
    private const double PriorWeight = 0.3;

    private const int CellsAtOnce = 32 * ModeGradients.Batch;

    public Image<bool> Mask => FirstCells(Found);

    public static Factorization Of(ModeGradients gradients, int cutoff)
    {
        (Spectrum spectrum, ImageGrid grid) = (gradients.Spectrum, gradients.Grid);
        (double share, double power) = grid.Dimension == 2 ? (1, FlatFloorPower) : (SolidModes, SolidFloorPower);
        int believed = Math.Min(Math.Min(cutoff, spectrum.Rank), (int)Math.Ceiling(share * spectrum.Values.Length));
        double floor = Math.Max(spectrum.Floor, spectrum.Magnitude(Math.Min(believed, spectrum.Values.Length - 1)));
        double[] inverses = Inverses(spectrum, 0)[..cutoff];
        double[] fine = Inverses(spectrum, floor), coarse = Inverses(spectrum, Math.Pow(floor, power));

        double[] indicator = new double[grid.Count], growth = new double[grid.Count];
        gradients.ForEach(grid.Inside, (i, rows) =>
        {
            Span<double> squares = stackalloc double[fine.Length];
            indicator[grid.Inside[i]] = spectrum.Norm * ThreeDipoles(rows, inverses, squares);
            SquaredLengths(rows, squares);
            growth[grid.Inside[i]] = Vectors.Dot(squares, fine) / Vectors.Dot(squares, coarse);
        });

        // The indicator's height depends on an inclusion's depth and contrast, so no one level suits several
        // inclusions. How much the series still grows as the floor is lowered depends on neither.
        int[] ranking = [.. grid.Inside.OrderBy(cell => double.IsNaN(growth[cell]) ? double.MaxValue : growth[cell])];
        (int found, double polarisability) = BestMatch(gradients, ranking, believed);
        return new Factorization(grid.Indicator(cell => indicator[cell]), ranking, found, polarisability);
    }

    public Image<bool> FirstCells(int count)
    {
        bool[] cells = new bool[Indicator.Values.Length];
        foreach (int cell in Ranking.AsSpan(0, count))
            cells[cell] = true;
        return new Image<bool>(Indicator.Grid, cells);
    }

    private static double[] Inverses(Spectrum spectrum, double floor) =>
        [.. spectrum.Values.Select(value => 1 / Math.Max(Math.Abs(value) + floor, 1e-30))];

    /// <summary>
    /// Σ_d [Σ (F·vₖ)² / Σ (F·vₖ)²/|λₖ|], with F·vₖ = d·∇u₀(vₖ) and d at 0°, 120° and 240°, or in space along each axis.
    /// </summary>
    /// <param name="work">As long as one of the rows.</param>
    private static double ThreeDipoles(ReadOnlySpan<double> rows, double[] inverses, Span<double> work)
    {
        (int n, double total) = (work.Length, 0);
        work = work[..inverses.Length];
        for (int r = 0; r < 3 && inverses.Length > 0; r++)
        {
            Point dipole = rows.Length == 2 * n ? Point.AtDegrees(120 * r) : Point.Along(r);
            work.Clear();
            for (int axis = 0; axis * n < rows.Length; axis++)
                Vectors.AddScaled(dipole[axis], rows.Slice(axis * n, work.Length), work);
            double plain = Vectors.Dot(work, work);
            TensorPrimitives.Multiply(work, work, work);
            total += Vectors.Dot(work, inverses) is > 0 and var weighted ? plain / weighted : 0;
        }

        return total;
    }

    /// <summary>|∇u₀(vₖ)|² of every mode.</summary>
    private static void SquaredLengths(ReadOnlySpan<double> rows, Span<double> squares)
    {
        squares.Clear();
        for (int n = squares.Length; !rows.IsEmpty; rows = rows[n..])
            TensorPrimitives.MultiplyAdd(rows[..n], rows[..n], squares, squares);
    }

    /// <summary>
    /// Over the true anomaly, ∫|∇u₀(vₖ)|²/|λₖ| stays near 1/β for every mode, while λₖ falls through many decades. Over
    /// a larger set it rises with k, over a smaller one it falls. Take the first cells that keep its logarithm level.
    /// </summary>
    private static (int Found, double Polarisability) BestMatch(ModeGradients gradients, int[] ranking, int modes)
    {
        double[] weights = [.. Inverses(gradients.Spectrum, 0)[..modes].Select(w => w * gradients.Grid.CellMeasure)];
        double[] ratios = new double[modes];
        (int count, int stride) = (0, Math.Max(1, ranking.Length / 4000));
        (int Found, double Misfit, double Mean) best = (0, double.PositiveInfinity, 0);
        var squares = new Matrix(CellsAtOnce, gradients.Spectrum.Values.Length);

        // Sets that are far larger than the best so far only get worse.
        foreach (int[] cells in ranking.Chunk(CellsAtOnce)
            .TakeWhile(_ => count < 4 * best.Found + ranking.Length / 8 + 1))
        {
            gradients.ForEach(cells, (i, rows) => SquaredLengths(rows, squares.Row(i)));
            for (int i = 0; i < cells.Length; i++)
            {
                TensorPrimitives.MultiplyAdd(squares.Row(i)[..modes], weights, ratios, ratios);
                if (++count > 100 && count % stride != 0)
                    continue;
                (double mean, double scatter) = LogMoments(ratios);
                double misfit = scatter + PriorWeight * mean * mean;
                if (misfit < best.Misfit)
                    best = (count, misfit, mean);
            }
        }

        return (best.Found, Math.Exp(-best.Mean));
    }

    private static (double Mean, double Scatter) LogMoments(double[] values)
    {
        double sum = 0, squares = 0;
        foreach (double value in values)
        {
            double log = Math.Log(value);
            (sum, squares) = (sum + log, squares + log * log);
        }

        return (sum / values.Length, squares - sum * sum / values.Length);
    }
}
