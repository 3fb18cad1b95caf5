using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using EitCluster.Fitting;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Instruments;

/// <summary>
/// The image that assumes no shape: one linearised step from the reference, with a smooth prior. The noise is the
/// measured one, and the prior's size is that which makes some frames most probable. After that an image costs two
/// small products.
/// </summary>
internal sealed class ChangeImager
{
    // The prior's correlation length in radii of the body.
    private const double FlatLength = 0.12, SolidLength = 0.2;

    /// <summary>
    /// Modes weaker than this share of the strongest hold more of the linearisation's error than of the change.
    /// </summary>
    private const double Weakest = 1e-4;

    private readonly Matrix toModes, toNodes;
    private readonly int[] corners;
    private readonly double[] hats;

    /// <param name="change">Whose noise is that of the frames to be imaged.</param>
    /// <param name="samples">Some of their changes since the reference.</param>
    public ChangeImager(TankFit fit, TankChange change, IReadOnlyList<Matrix> samples, ImageGrid grid)
    {
        (Grid, Medium medium) = (grid, fit.Body.Coarse.In(fit.Combinations));
        (MixedObservation data, Matrix fromValues) = change.Linear();
        Matrix response = data.Response(medium.Solve(new double[medium.Measures.Length]).NodalSensitivities());
        Matrix spread = Prior(medium, response) * response;
        var modes = SymmetricEigen.Of(response.TransposeTimes(spread));
        toModes = modes.Vectors.TransposeTimes(fromValues);

        double[] strengths = [.. modes.Values.Select(value => Math.Max(0, value))];
        double[][] seen = [.. samples.Select(sample => toModes.Times(Known(sample)))];
        double Cost(double damping) => seen.Sum(values => values.Zip(strengths, (value, strength) =>
            Math.Log(1 + strength / damping) + value * value / (1 + strength / damping)).Sum());
        double best = Enumerable.Range(0, 30).Select(k => (Weakest * strengths[0] + double.Epsilon) * Math.Pow(1.5, k))
            .MinBy(Cost);
        toNodes =
            spread * modes.Vectors * MatrixForms.Diagonal([.. strengths.Select(strength => 1 / (strength + best))]);

        (var locator, int count) = (new CellLocator(medium.Mesh), medium.Mesh.Corners);
        (corners, hats) = (new int[count * grid.Inside.Length], new double[count * grid.Inside.Length]);
        Dedicated.For(grid.Inside.Length, () => i =>
        {
            (int cell, Point xi) = locator.Find(fit.Body.Frame.Local(grid.Center(grid.Inside[i])));
            for (int k = 0; k < count; k++)
                (corners[count * i + k], hats[count * i + k]) =
                    (medium.Mesh.Cells[cell][k], Math.Max(0, LagrangeElement.Barycentric(xi, k)));
            Span<double> own = hats.AsSpan(count * i, count);
            Vectors.Scale(1 / TensorPrimitives.Sum<double>(own), own);
        });
    }

    public ImageGrid Grid { get; }

    /// <summary>Writes ln(σ/σ₀) of every cell, and NaN outside the body. A missing value counts as unchanged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Image(Matrix change, Span<float> cells)
    {
        (double[] nodal, int[] inside) = (toNodes.Times(toModes.Times(Known(change))), Grid.Inside);
        int count = Grid.Dimension + 1;
        cells.Fill(float.NaN);
        for (int i = 0, k = 0; i < inside.Length; i++)
        {
            double value = 0;
            for (int end = k + count; k < end; k++)
                value += hats[k] * nodal[corners[k]];
            cells[inside[i]] = (float)value;
        }
    }

    private static double[] Known(Matrix change) =>
        Array.ConvertAll(change.Values, value => double.IsNaN(value) ? 0 : value);

    /// <summary>
    /// Smaller where the data see more, or every error would show at the electrodes; and a level for all.
    /// </summary>
    private static Matrix Prior(Medium medium, Matrix response)
    {
        Point[] nodes = medium.Mesh.Nodes;
        double[] measures = new double[nodes.Length];
        foreach ((int t, Simplex cell) in medium.Mesh.Cells.Index())
        {
            for (int k = 0; k < cell.Corners; k++)
                measures[cell[k]] += medium.Measures[t];
        }

        double[] seen = [.. measures.Select((measure, i) => Math.Sqrt(response.Row(i).SumOfSquares()) / measure)];
        double usual = seen.Median() + double.Epsilon, length = medium.Dimension == 2 ? FlatLength : SolidLength;
        double[] sizes = [.. seen.Select(own => Math.Pow(0.5 + 0.5 * own / usual, -0.4))];
        return Matrix.Create(nodes.Length, nodes.Length, (i, k) =>
            0.01 + sizes[i] * sizes[k] * Math.Exp(-(nodes[i] - nodes[k]).LengthSquared / (2 * length * length)));
    }
}
