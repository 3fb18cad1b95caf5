using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

/// <summary>The reference and the frames, checked and averaged: measurements × injections, NaN if unusable.</summary>
/// <param name="Change">The mean frame less the reference.</param>
/// <param name="Variances">Of each change; null if the frames show no scatter.</param>
/// <param name="Factors">What turns a frame of the recording into one that the reference can be taken from.</param>
internal sealed record Readings(Matrix Reference, Matrix Change, Matrix? Variances, Recording Recording, Matrix Factors)
{
    /// <summary>Fewer values than an ellipse has parameters, twice over, give no image.</summary>
    private const int FewestValues = 10;

    /// <summary>The recording's frames that were averaged.</summary>
    public required IReadOnlyList<int> Used { get; init; }

    public required int ReferenceFrames { get; init; }

    /// <summary>How the reference compares with a uniform tank, off the driven electrodes.</summary>
    public required Likeness Uniformity { get; init; }

    /// <summary>Where a zero stands for a missing value, since no tank reads that.</summary>
    private bool[] NeverZero { get; init; } = [];

    public int Frames => Used.Count;

    public static Readings Of(Measurements measurements, NominalTank tank, Remarks remarks)
    {
        var choice = new OrderChoice(tank, measurements.Protocol, remarks.Add);
        (Recording references, Recording frames) = Recording.Of(measurements, tank, choice, remarks.Add);
        (int[] first, int[] used) = Chosen(measurements, frames.Count);
        references = first.Length > 0 ? frames : references;
        first = first.Length > 0 ? first : [.. Enumerable.Range(0, references.Count)];

        var repairs = new ValueRepairs(tank, measurements.Protocol.Driven, remarks.Add);
        (FrameAverage before, FrameAverage after) =
            (repairs.Average(first.Select(k => references[k])), repairs.Average(used.Select(k => frames[k])));
        (Matrix reference, Matrix factors) = repairs.Repair(before, after);
        Matrix frame = after.Mean.Scaled(factors), change = frame - reference;
        if (change.Values.Count(value => !double.IsNaN(value)) is < FewestValues and var usable)
        {
            throw new InputException($"{frames.Source}: only {usable} values are known in both the frames and the "
                + $"reference, and an image takes at least {FewestValues}.");
        }

        var readings = new Readings(reference, change, VariancesOfChange(before, after), frames, factors)
        {
            Used = used,
            ReferenceFrames = first.Length,
            Uniformity = tank.Compare(tank.Protocol.Undriven(reference)),
            NeverZero = repairs.NeverZero,
        };
        if (frames.Device?.IsTable != false)
            OrderCheck.Confirm(readings, tank, choice, references.Source, remarks.Add);

        // Both are judged on the values that they share.
        if (tank.Compare(frame - change).Misfit > 1.5 * tank.Compare(reference + change).Misfit + 0.01)
        {
            remarks.Add("the frames are nearer to a uniform tank than the reference is. If the two are swapped, "
                + "resistive and conductive are too.");
        }

        return readings;
    }

    /// <summary>One frame of the recording, repaired as the mean frame was.</summary>
    public Matrix Frame(int index) => ValueRepairs.WithoutZeros(Recording[index], NeverZero).Scaled(Factors);

    /// <summary>That frame less the reference, and NaN wherever the mean frame is unusable.</summary>
    public Matrix ChangeOf(int index) => Frame(index) - Reference;

    /// <summary>
    /// Each value over its reference, times what a model gives for it. Gains cancel in that, and so does much of what
    /// the model has wrong.
    /// </summary>
    public Readings AsRatios(Matrix model)
    {
        double faint = model.Values.Select(Math.Abs).Median() / 20;
        Matrix gains = Matrix.Create(model.Rows, model.Columns, (m, j) =>
            model[m, j] * Reference[m, j] > 0 && Math.Abs(model[m, j]) > faint
                ? model[m, j] / Reference[m, j]
                : double.NaN);
        return this with
        {
            Reference = Reference.Scaled(gains),
            Change = Change.Scaled(gains),
            Variances = Variances?.Scaled(gains).Scaled(gains),
            Factors = Factors.Scaled(gains),
        };
    }

    /// <summary>The frames that are the reference, if any are, and those to average.</summary>
    private static (int[] Reference, int[] Used) Chosen(Measurements measurements, int count)
    {
        int[] Of(FrameRange? range) => range is null ? []
            : range.Last <= count ? [.. Enumerable.Range(range.First - 1, range.Last - range.First + 1)]
            : throw new InputException($"{range.Source} ends at frame {range.Last:N0}, but there are only {count:N0}.");
        (int[] reference, int[] used) = (Of(measurements.ReferenceFrames), Of(measurements.UseFrames));
        int[] others = [.. Enumerable.Range(0, count).Where(k => measurements.ReferenceFrames?.Contains(k) != true)];
        return (reference, used.Length > 0 ? used : others.Length > 0 ? others : reference);
    }

    /// <summary>
    /// A reference without frames of its own may itself be an average, so its noise is left for reciprocity to show.
    /// </summary>
    private static Matrix? VariancesOfChange(FrameAverage before, FrameAverage after)
    {
        if (after.Variances() is not { } variances)
            return null;
        if (before.Variances() is { } more)
            Vectors.AddScaled(1, more, variances);
        return new Matrix(after.Mean.Rows, after.Mean.Columns, variances);
    }
}
