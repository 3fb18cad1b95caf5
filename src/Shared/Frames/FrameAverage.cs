using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

/// <summary>Frames averaged value by value, each over the frames that have it.</summary>
/// <param name="Mean">NaN where no frame has a value.</param>
/// <param name="Counts">How many frames have each value.</param>
/// <param name="Scatter">The variance between frames; NaN where fewer than two have the value.</param>
internal sealed record FrameAverage(Matrix Mean, int[] Counts, double[] Scatter)
{
    public static FrameAverage Of(IEnumerable<Matrix> frames)
    {
        (Matrix mean, int[] counts, double[] squares) = (new(0, 0), [], []);
        foreach (Matrix frame in frames)
        {
            if (counts.Length == 0)
                (mean, counts, squares) =
                    (new(frame.Rows, frame.Columns), new int[frame.Values.Length], new double[frame.Values.Length]);
            for (int k = 0; k < counts.Length; k++)
            {
                if (double.IsNaN(frame.Values[k]))
                    continue;
                double step = frame.Values[k] - mean.Values[k];
                mean.Values[k] += step / ++counts[k];
                squares[k] += step * (frame.Values[k] - mean.Values[k]);
            }
        }

        for (int k = 0; k < counts.Length; k++)
        {
            mean.Values[k] = counts[k] > 0 ? mean.Values[k] : double.NaN;
            squares[k] = counts[k] > 1 ? squares[k] / (counts[k] - 1) : double.NaN;
        }

        return new FrameAverage(mean, counts, squares);
    }

    /// <summary>
    /// The variance of each mean by the frames' scatter, or null if they have none. A few frames say little about
    /// one value's noise, so each is drawn towards the median as if by four more.
    /// </summary>
    public double[]? Variances()
    {
        double[] known = [.. Scatter.Where(variance => variance > 0).Order()];
        if (2 * known.Length <= Counts.Count(count => count > 0))
            return null;
        double median = known[known.Length / 2];
        return [.. Counts.Zip(Scatter, (n, s) => n > 1 ? ((n - 1) * s + 4 * median) / (n + 3) / n : median)];
    }
}
