using EitCluster.Forward;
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

    private readonly Matrix modes = Math.Sqrt(background.Conductivity / spectrum.Norm) * spectrum.Modes;

    public Spectrum Spectrum => spectrum;

    public ImageGrid Grid => grid;

    /// <summary>Rows 2i and 2i + 1 are the x and y derivatives at <c>cells[i]</c>; the columns are the modes.</summary>
    public Matrix At(ReadOnlySpan<int> cells)
    {
        var gradients = new Matrix(2 * cells.Length, background.Currents);
        for (int i = 0; i < cells.Length; i++)
            background.Gradients(grid.Center(cells[i]), gradients.Values.AsSpan(2 * i * gradients.Columns));
        return gradients * modes;
    }

    /// <summary>∫∇u₀·∇u₀ over the cells, for every pair of modes.</summary>
    public Matrix Energy(int[] cells) => cells.Chunk(Batch)
        .Select(batch => At(batch))
        .Aggregate(new Matrix(modes.Rows, modes.Rows), (sum, g) => sum.Plus(grid.CellArea, g.TransposeTimes(g)));

    /// <summary>Calls <paramref name="visit"/> with the derivatives at each cell, in the order given.</summary>
    public void ForEach(int[] cells, Action<int, ReadOnlySpan<double>, ReadOnlySpan<double>> visit)
    {
        foreach (int[] batch in cells.Chunk(Batch))
        {
            Matrix gradients = At(batch);
            for (int i = 0; i < batch.Length; i++)
                visit(batch[i], gradients.Row(2 * i), gradients.Row(2 * i + 1));
        }
    }
}
