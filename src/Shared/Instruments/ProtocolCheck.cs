using EitCluster.LinearAlgebra;

namespace EitCluster.Instruments;

/// <summary>Turns the stored currents and pattern into a protocol, or says what is wrong with them.</summary>
internal static class ProtocolCheck
{
    /// <summary>Recorded currents may miss a zero sum by this share of their amplitude.</summary>
    private const double Imbalance = 0.05;

    public static MeasurementProtocol Read(Measurements measurements, List<string> warnings)
    {
        int electrodes = measurements.ElectrodeAngles.Length;
        if (electrodes is < 4 or > Limits.TankElectrodes)
        {
            throw new InputException(
                $"the tank has {electrodes} electrodes; detection takes 4 up to the limit of {Limits.TankElectrodes}.");
        }

        Matrix currents = ByElectrode(measurements.Currents, electrodes, "injections", warnings);
        Matrix pattern = measurements.Pattern is { } stored
            ? ByElectrode(stored, electrodes, "measurements", warnings)
            : Matrix.Identity(electrodes);
        if ((long)currents.Columns * pattern.Columns > Limits.TankValues || pattern.Columns > Limits.TankChannels)
        {
            throw new InputException(
                $"{measurements.Currents.Source}: {pattern.Columns} measurements × {currents.Columns} injections is "
                + $"past the limit of {Limits.TankChannels} measurements and {Limits.TankValues:N0} values a frame. "
                + "Leave out repeated injections, or give them as further frames.");
        }

        return new MeasurementProtocol(Balanced(currents, measurements.Currents.Source, warnings), pattern);
    }

    private static Matrix ByElectrode(StoredArray array, int electrodes, string columns, List<string> warnings)
    {
        (string source, Matrix values) = array;
        int bad = Array.FindIndex(values.Values, value => !(Math.Abs(value) < Limits.Magnitude));
        if (bad >= 0)
        {
            throw new InputException(
                $"{source}: row {bad / values.Columns + 1}, column {bad % values.Columns + 1} is {values.Values[bad]}. "
                + "Patterns must be finite; mark missing values with NaN in the reference or the frames.");
        }

        if (!values.Values.Any(value => Math.Abs(value) > 1 / Limits.Magnitude))
            throw new InputException($"{source}: every entry is zero. Check the variable's name.");
        if (values.Rows == electrodes)
            return values;
        if (values.Columns != electrodes)
        {
            throw new InputException(
                $"{source}: the shape is {values.Rows}×{values.Columns}, but it must be electrodes × {columns} and "
                + $"there are {electrodes} electrodes. Check the electrode count and the variable's name.");
        }

        warnings.Add(
            $"{source} is transposed ({values.Rows}×{values.Columns}); it was read as electrodes × {columns}.");
        return values.Transpose();
    }

    private static Matrix Balanced(Matrix currents, string source, List<string> warnings)
    {
        double[] shares = Imbalances(currents.Transpose());
        int worst = Array.IndexOf(shares, shares.Max());
        if (shares[worst] > Imbalance)
        {
            string remedy = currents.Rows == currents.Columns && Imbalances(currents).Max() <= Imbalance
                ? "Its rows do, so the array is transposed: store it as electrodes × injections."
                : "Give the current of every electrode with its sign, the return electrode's too.";
            throw new InputException(
                $"{source}: the currents of injection {worst + 1} do not sum to zero (the sum is "
                + $"{100 * shares[worst]:F0}% of the largest). {remedy}");
        }

        if (shares[worst] > 1e-3)
        {
            warnings.Add(
                $"{source}: the currents do not quite sum to zero ({100 * shares[worst]:F1}% of the largest in "
                + $"injection {worst + 1}); each injection's mean was removed.");
        }

        return MatrixForms.Centring(currents.Rows) * currents;
    }

    private static double[] Imbalances(Matrix rows) =>
        [.. Enumerable.Range(0, rows.Rows).Select(i => rows.Row(i).ToArray())
            .Select(row => Math.Abs(row.Sum()) / Math.Max(row.Max(Math.Abs), double.Epsilon))];
}
