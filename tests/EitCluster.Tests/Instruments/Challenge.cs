using EitCluster.Frames;
using EitCluster.Imaging;
using EitCluster.Instruments;
using EitCluster.LinearAlgebra;

namespace EitCluster.Tests.Instruments;

/// <summary>The rules of the Kuopio Tomography Challenge 2023.</summary>
internal static class Challenge
{
    public const int Grid = 256, Levels = 7;

    // A Gaussian window of σ = 80 pixels, cut at ±160, that is renormalised where it overhangs the image.
    private static readonly Matrix Window = Normalised(Matrix.Create(Grid, Grid, (i, j) =>
        Math.Abs(i - j) <= 160 ? Math.Exp(-Math.Pow((i - j) / 80.0, 2) / 2) : 0));

    /// <summary>The mean over the two labels of the structural similarity between their masks.</summary>
    public static double Score(byte[] labels, byte[] truth) => ((byte[])[1, 2]).Average(label =>
    {
        double[] Local(Func<int, bool> holds) =>
            (Window * Matrix.Create(Grid, Grid, (i, j) => holds(i * Grid + j) ? 1 : 0)).TimesTranspose(Window).Values;
        (double[] a, double[] b) = (Local(k => labels[k] == label), Local(k => truth[k] == label));
        double[] both = Local(k => labels[k] == label && truth[k] == label);
        return both.Select((ab, k) =>
            (2 * a[k] * b[k] + 1e-4) / (a[k] * a[k] + b[k] * b[k] + 1e-4)
            * (2 * (ab - a[k] * b[k]) + 9e-4) / (a[k] * (1 - a[k]) + b[k] * (1 - b[k]) + 9e-4)).Average();
    });

    /// <summary>Level k loses every value whose injection or measurement touches electrodes 1 to 2(k − 1).</summary>
    public static Measurements AtLevel(int level, Measurements whole)
    {
        (Matrix currents, Matrix pattern) = (whole.Currents!.Values, whole.Pattern!.Values);
        bool IsLost(int m, int j) => Enumerable.Range(0, 2 * (level - 1))
            .Any(l => currents[l, j] != 0 || pattern[l, m] != 0);
        Matrix frame = whole.Frames[0].Values;
        Matrix reduced = Matrix.Create(frame.Rows, frame.Columns, (m, j) => IsLost(m, j) ? double.NaN : frame[m, j]);
        return whole with { Frames = [whole.Frames[0] with { Values = reduced }] };
    }

    public static byte[] Labels(TankData tank)
    {
        var grid = new ImageGrid(tank.Background.Domain, Grid);
        return grid.Paint(cell => tank.Fit().LabelAt(grid.Center(cell)), outside: (byte)0).Values;
    }

    private static Matrix Normalised(Matrix weights)
    {
        for (int i = 0; i < weights.Rows; i++)
            Vectors.Scale(1 / weights.Row(i).ToArray().Sum(), weights.Row(i));
        return weights;
    }
}
