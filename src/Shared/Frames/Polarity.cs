using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

/// <summary>
/// Gives values the signs that the protocol means: magnitudes get them, and reversed leads are turned.
/// </summary>
internal static class Polarity
{
    /// <summary>Beside a change of sign, a value this much smaller than its neighbour could have either sign.</summary>
    private const double NearZero = 0.5;

    /// <param name="model">A uniform tank, or the reference.</param>
    /// <param name="refuse">Whether magnitudes are refused if most of their signs are in doubt.</param>
    public static FrameStack Signed(FrameStack stack, NominalTank model, Action<string> warn, bool refuse = true)
    {
        (Matrix values, string source) = (stack.Sample(), stack.Stored.Source);
        if (!model.AreMagnitudes(values))
        {
            if (!(model.Compare(stack.Protocol.Undriven(values)).Resistivity < 0))
                return stack;

            // A phase fixes an axis, not a direction along it.
            if (stack.Stored.Device is null || !stack.IsComplex)
                warn($"{source} has the opposite sign to what the patterns give; it was negated.");
            return stack with { Signs = Matrix.Create(values.Rows, values.Columns, (_, _) => -1) };
        }

        Matrix signs = Certain(model.Uniform ?? model), given = values - 0 * signs;
        int doubtful = given.Values.Count(double.IsNaN) - values.Values.Count(double.IsNaN);
        if (refuse && doubtful > given.Values.Count(value => !double.IsNaN(value)))
        {
            throw new InputException(
                $"{source}: no value is negative: these are magnitudes without signs, and with this protocol most "
                + "signs depend on what is in the tank. Give the signed (in-phase) voltages.");
        }

        if (stack.Stored.Device is null && signs.Values.Any(sign => sign != 1))
        {
            warn($"{source} holds magnitudes, and they were given the signs of a uniform tank"
                + (doubtful > 0 ? $"; {doubtful} values that are too near zero for that were left out." : "."));
        }

        return stack with { Signs = signs };
    }

    /// <summary>
    /// −1 for the values of each measurement or injection that has the wrong sign throughout; else 1.
    /// </summary>
    public static Matrix Reversals(
        MeasurementProtocol protocol, Matrix values, Matrix expected, string where, Action<string> warn)
    {
        Matrix known = protocol.Undriven(values - expected);
        double clear = known.Values.Select((each, k) => 0 * each + Math.Abs(expected.Values[k])).Median() / 4;
        Matrix ratios = Matrix.Create(values.Rows, values.Columns, (m, j) =>
            Math.Abs(expected[m, j]) > clear && !protocol.IsGrounded
                ? 0 * known[m, j] + values[m, j] / expected[m, j]
                : double.NaN);
        double[] Signs(Matrix rows, string kind) => [.. Enumerable.Range(0, rows.Rows).Select(i =>
        {
            double[] row = [.. rows.Row(i).ToArray().Where(ratio => !double.IsNaN(ratio))];
            if (row.Length < 3 || !(row.Quantile(0.85) < -0.3 && row.Quantile(0.15) > -3))
                return 1;
            warn($"{kind} {i + 1} has the opposite sign to the others in the {where}, so its two leads are probably "
                + "swapped; it was turned.");
            return -1.0;
        })];

        (double[] channels, double[] injections) =
            (Signs(ratios, "measurement"), Signs(ratios.Transpose(), "injection"));
        return Matrix.Create(values.Rows, values.Columns, (m, j) => channels[m] * injections[j]);
    }

    /// <summary>The model's signs, with NaN where an object could turn them.</summary>
    private static Matrix Certain(NominalTank model)
    {
        MeasurementProtocol protocol = model.Protocol;
        Matrix bulk = protocol.Degrounded(model.Bulk, model.Bulk);
        bool IsDoubtful(int m, int j)
        {
            double own = bulk[m, j];
            double[] beside = [.. ((int[])[m + 1, m + bulk.Rows - 1]).Select(other => other % bulk.Rows)
                .Where(other => !protocol.IsDriven(other, j)).Select(other => bulk[other, j])];
            bool Outweighs(double other) =>
                (other * own <= 0 ? NearZero : NearZero / 30) * Math.Abs(other) > Math.Abs(own);

            // Between two values of the other sign, as in a zig-zag of electrodes, it is a peak and no crossing.
            bool isPeak = beside is [var a, var b] && a * own < 0 && b * own < 0;
            return isPeak ? beside.All(Outweighs) : beside.Any(Outweighs);
        }

        return Matrix.Create(bulk.Rows, bulk.Columns, (m, j) =>
            double.IsNaN(bulk[m, j]) || (!protocol.IsDriven(m, j) && IsDoubtful(m, j))
                ? double.NaN
                : Math.CopySign(1, bulk[m, j]));
    }
}
