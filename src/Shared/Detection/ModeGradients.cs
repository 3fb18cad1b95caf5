using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>
/// ∇u₀ of each mode of L at the cells of a grid, scaled by √(σ₀/‖L‖). In these units a weak inclusion A of relative
/// contrast β has the eigenvalues β∫_A |∇u₀|², whatever the size of the domain and the background's conductivity.
/// </summary>
internal sealed class ModeGradients(IBackground background, Spectrum spectrum, ImageGrid grid)
{
    /// <summary>Enough cells for the matrix product to run at full speed, few enough to stay in the cache.</summary>
    public const int Batch = 48;

    private const int CellsInOneSum = 20 * Batch;

    private readonly Matrix modes = Math.Sqrt(background.Conductivity / spectrum.Norm) * spectrum.Modes;

    public Spectrum Spectrum => spectrum;

    public ImageGrid Grid => grid;

    /// <summary>∫∇u₀·∇u₀ over the cells, for every pair of modes.</summary>
    public Matrix Energy(int[] cells)
    {
        Matrix Sum(IEnumerable<Matrix> terms) => terms.Aggregate(new Matrix(modes.Rows, modes.Rows), (a, b) => a + b);
        return grid.CellMeasure * Sum(Dedicated.Map<int[], Matrix>([.. cells.Chunk(CellsInOneSum)], () => part =>
            Sum(part.Chunk(Batch).Select(batch => At(batch)).Select(g => g.TransposeTimes(g)))));
    }

    /// <summary>
    /// Calls a visitor, on any thread, with each cell's place in the list and its derivatives: a row of all the modes
    /// for each axis.
    /// </summary>
    public void ForEach(int[] cells, Action<int, ReadOnlySpan<double>> visit) =>
        Dedicated.For((cells.Length + Batch - 1) / Batch, () => batch =>
        {
            (int first, int length) = (batch * Batch, grid.Dimension * modes.Columns);
            Matrix gradients = At(cells.AsSpan(first, Math.Min(Batch, cells.Length - first)));
            for (int i = 0; i * length < gradients.Values.Length; i++)
                visit(first + i, gradients.Values.AsSpan(i * length, length));
        });

    private Matrix At(ReadOnlySpan<int> cells)
    {
        int length = grid.Dimension * background.Currents;
        var gradients = new Matrix(grid.Dimension * cells.Length, background.Currents);
        for (int i = 0; i < cells.Length; i++)
        {
            Point center = grid.Center(cells[i]);
            Span<double> rows = gradients.Values.AsSpan(i * length, length);
            background.Gradients(center, rows);
            if (!background.IsUniform)
                Vectors.Scale(Math.Sqrt(background.ConductivityAt(center) / background.Conductivity), rows);
        }

        return gradients * modes;
    }
}
