using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>The reference and the frames, checked and averaged: measurements × injections, NaN if unusable.</summary>
/// <param name="Change">The mean frame less the reference.</param>
/// <param name="Variances">Of each change; null if the frames show no scatter.</param>
internal sealed record Readings(Matrix Reference, Matrix Change, int Frames, Matrix? Variances)
{
    /// <summary>Fewer values than an ellipse has parameters, twice over, give no image.</summary>
    private const int FewestValues = 10;

    /// <summary>Nothing that stands in a tank changes its typical reading by this factor.</summary>
    private const double ImplausibleRatio = 5;

    public static Readings Of(Measurements measurements, NominalTank tank, List<string> warnings)
    {
        var check = new ValueCheck(tank, warnings);
        (Matrix[] references, double resistivity) = check.Read(measurements.Reference);
        if (double.IsNaN(resistivity))
            throw new InputException($"{measurements.Reference.Source}: every value is missing (NaN).");

        List<Matrix> frames = [];
        foreach (StoredArray array in measurements.Frames)
        {
            (Matrix[] read, double own) = check.Read(array);
            if (Math.Abs(Math.Log(own / resistivity)) > Math.Log(ImplausibleRatio))
            {
                throw new InputException(
                    $"{array.Source}: the values are {own / resistivity:G3} times the reference's. Give both in the "
                    + "same unit and for the same currents.");
            }

            frames.AddRange(read);
        }

        (FrameAverage before, FrameAverage after) = (FrameAverage.Of(references), FrameAverage.Of(frames));
        (Matrix reference, Matrix frame) = WithoutDeadElectrodes(tank, before.Mean, after.Mean, warnings);
        Matrix change = frame - reference;
        int usable = change.Values.Count(value => !double.IsNaN(value));
        if (usable < FewestValues)
        {
            throw new InputException(
                $"{measurements.Frames[0].Source}: only {usable} values are known in both the frames and the "
                + $"reference, and an image takes at least {FewestValues}.");
        }

        // Both are judged on the values that they share.
        if (tank.Compare(frame - change).Misfit > 1.5 * tank.Compare(reference + change).Misfit + 0.01)
        {
            warnings.Add(
                "the frames are nearer to a uniform tank than the reference is. If the two are swapped, resistive "
                + "and conductive are too.");
        }

        return new Readings(reference, change, frames.Count, VariancesOfChange(before, after));
    }

    private static (Matrix Reference, Matrix Frame) WithoutDeadElectrodes(
        NominalTank tank, Matrix reference, Matrix frame, List<string> warnings)
    {
        Matrix Without(Matrix values, Matrix expected, string where)
        {
            List<int> dead = DeadElectrodes.Find(tank.Protocol, values, expected);
            warnings.AddRange(dead.Select(electrode =>
                $"electrode {electrode + 1} seems dead in the {where}, so the values that use it were left out. "
                + "Check its lead and its contact."));
            return DeadElectrodes.Without(tank.Protocol, values, dead);
        }

        reference = Without(reference, tank.Compare(reference).Expected, "reference");
        return (reference, Without(frame, reference, "frames"));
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
