using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>
/// Reads a stored reference or frame as measurements × injections. What can be only one thing is put right with a
/// warning; the other common mistakes are refused by name.
/// </summary>
internal sealed class ValueCheck(NominalTank tank, List<string> warnings)
{
    /// <summary>No tank in the stated order is further than this from a uniform one, whatever stands in it.</summary>
    private const double WorstMisfit = 0.55;

    /// <summary>Below this there is nothing to explain.</summary>
    private const double Unsuspicious = 0.1;

    private readonly int channels = tank.Protocol.Channels, injections = tank.Protocol.Injections;

    /// <summary>The frames that the array holds, and the resistivity of the uniform tank nearest to them.</summary>
    public (Matrix[] Frames, double Resistivity) Read(StoredArray array)
    {
        (Matrix[] frames, Func<Matrix, Matrix>? otherWay) = Shaped(array);
        Matrix mean = FrameAverage.Of(frames).Mean;
        if (mean.Values.All(double.IsNaN))
            return (frames, double.NaN);
        if (mean.Values.All(value => value == 0 || double.IsNaN(value)))
            throw new InputException($"{array.Source}: every value is zero. Check the variable's name.");

        Likeness likeness = tank.Compare(mean);
        if (LacksSigns(mean, likeness))
        {
            throw new InputException(
                $"{array.Source}: no value is negative: these are magnitudes without signs. Give the signed (in-phase) "
                + "voltages.");
        }

        if (likeness.Misfit > Unsuspicious && otherWay is not null
            && tank.Compare(otherWay(mean)) is var swapped && swapped.Misfit < likeness.Misfit / 2)
        {
            warnings.Add(
                $"{array.Source} is transposed, in the order injections × measurements (stored row by row, not "
                + "column by column); it was read in that order.");
            (frames, mean, likeness) = ([.. frames.Select(otherWay)], otherWay(mean), swapped);
        }

        if (likeness.Misfit > Unsuspicious)
            RefuseMistakes(array.Source, mean, likeness.Misfit);
        if (likeness.Resistivity > 0)
            return (frames, likeness.Resistivity);
        warnings.Add($"{array.Source} has the opposite sign to what the patterns give; it was negated.");
        return ([.. frames.Select(frame => -1 * frame)], -likeness.Resistivity);
    }

    /// <summary>The frames by shape alone, and the other reading if the shape allows one.</summary>
    private (Matrix[] Frames, Func<Matrix, Matrix>? OtherWay) Shaped(StoredArray array)
    {
        (string source, Matrix values) = array;
        int bad = Array.FindIndex(values.Values, value => Math.Abs(value) > Limits.Magnitude);
        if (bad >= 0)
            throw new InputException($"{source}: value {bad + 1} is {values.Values[bad]}. Mark gaps with NaN.");
        if ((values.Rows, values.Columns) == (channels, injections))
            return ([values], channels == injections ? frame => frame.Transpose() : null);
        if ((values.Rows, values.Columns) == (injections, channels))
        {
            warnings.Add(
                $"{source} is transposed ({injections}×{channels}); it was read as measurements × injections.");
            return ([values.Transpose()], null);
        }

        int count = channels * injections;
        if (values.Rows != count && values.Columns != count)
            throw WrongShape(array);
        Matrix rows = values.Rows == count ? values.Transpose() : values;
        Matrix Frame(int k) => new Matrix(injections, channels, [.. rows.Row(k)]).Transpose();
        return (
            [.. Enumerable.Range(0, rows.Rows).Select(Frame)],
            frame => new Matrix(channels, injections, frame.Transpose().Values));
    }

    private InputException WrongShape(StoredArray array)
    {
        int count = channels * injections;
        int undriven = Enumerable.Range(0, count).Count(k => !tank.Protocol.IsDriven(k % channels, k / channels));
        string remedy = array.Values.Values.Length == undriven
            ? "It seems to leave out the values on the electrodes that carry current: put NaN in their places."
            : "Check that the currents and the pattern are the ones that were used; without a pattern, each "
                + "electrode's own potential is expected.";
        return new InputException(
            $"{array.Source}: the shape is {array.Values.Rows}×{array.Values.Columns}, but {channels} measurements × "
            + $"{injections} injections call for {channels}×{injections}, or a vector of {count} values. {remedy}");
    }

    /// <summary>
    /// Sound values may all be positive: potentials against a low ground, or a protocol whose values share one sign.
    /// </summary>
    private bool LacksSigns(Matrix values, Likeness likeness) =>
        !values.Values.Any(value => value < 0) && (tank.Protocol.Ground.Any(ground => ground != 0)
            ? tank.Compare(values, magnitudes: true).Misfit < 0.6 * likeness.Misfit
            : tank.ExpectsBothSigns(values));

    private void RefuseMistakes(string source, Matrix values, double misfit)
    {
        (double Misfit, string Cause) best = Mistakes(values).MinBy(mistake => mistake.Misfit);
        if (best.Misfit < Math.Min(0.6 * misfit, WorstMisfit))
            throw new InputException($"{source}: {best.Cause}");
        if (misfit > WorstMisfit)
        {
            throw new InputException(
                $"{source}: the values are nothing like a tank's (they miss a uniform one by {100 * misfit:F0}%), "
                + "so they are probably in another measurement order. Check that the pattern, the currents and the "
                + "electrode count are the ones that were used, and that these are voltages and not differences.");
        }
    }

    /// <summary>How well the values would fit if each common mistake were undone.</summary>
    private IEnumerable<(double Misfit, string Cause)> Mistakes(Matrix values)
    {
        const string reorder = "Reorder the values, or give the pattern in the order that was measured.";
        double Undone(Func<int, int, int> storedRow) =>
            tank.Compare(Matrix.Create(channels, injections, (m, j) => values[storedRow(m, j) % channels, j])).Misfit;

        yield return (Undone((m, _) => channels - 1 - m), $"the measurement order is reversed. {reorder}");
        Matrix currents = tank.Protocol.Currents, pattern = tank.Protocol.Pattern;
        foreach (int end in (int[])[1, -1])
        {
            int[] first = [.. Enumerable.Range(0, injections)
                .Select(j => Enumerable.Range(0, currents.Rows).MaxBy(l => end * currents[l, j]) % channels)];
            yield return (Enumerable.Range(0, 3).Min(skip => Undone((m, j) => m + 2 * channels - first[j] - skip)),
                "the measurement order rotates with the injection: each injection's values start at its own "
                + "electrodes. Reorder them so that a row is always the same measurement.");
        }

        if (currents.Rows == currents.Columns)
        {
            yield return (tank.With(new MeasurementProtocol(currents.Transpose(), pattern)).Compare(values).Misfit,
                "the values fit only if the currents or the pattern are transposed, or the measurement order is "
                + "shifted. Both arrays must have a row for each electrode.");
        }

        if (pattern.Rows == pattern.Columns)
        {
            // A ring of pairs, transposed, is the same ring shifted. This message names both, so it wins the tie.
            var transposed = new MeasurementProtocol(currents, pattern.Transpose());
            yield return (0.9 * tank.With(transposed).Compare(values).Misfit,
                "the values fit only if the pattern or the currents are transposed, or the measurement order is "
                + "shifted. Both arrays must have a row for each electrode.");
        }

        foreach (int shift in ((int[])[1, 2, channels / 2, channels - 2, channels - 1]).Where(shift => shift > 0))
            yield return (Undone((m, _) => m + shift), $"the measurement order is shifted by {shift} rows. {reorder}");
    }
}
