using EitCluster.LinearAlgebra;

namespace EitCluster.Frames;

/// <summary>Turns the stored currents and pattern into a protocol, or says what is wrong with them.</summary>
internal static class ProtocolCheck
{
    /// <summary>Recorded currents may miss a zero sum by this share of their amplitude.</summary>
    private const double Imbalance = 0.05;

    public static MeasurementProtocol Read(Measurements measurements, Remarks warnings)
    {
        int electrodes = measurements.Body.Electrodes!.Count;
        if (electrodes is < 4 or > Limits.TankElectrodes)
        {
            throw new InputException(
                $"the tank has {electrodes} electrodes; detection takes 4 up to the limit of {Limits.TankElectrodes}.");
        }

        StoredArray[] arrays = [.. measurements.References, .. measurements.Frames];
        (Matrix currents, Matrix pattern, string source) = Stated(measurements, arrays, electrodes, warnings);
        if ((long)currents.Columns * pattern.Columns > Limits.TankValues || pattern.Columns > Limits.TankChannels)
        {
            throw new InputException(
                $"{source}: {pattern.Columns} measurements × {currents.Columns} injections is "
                + $"past the limit of {Limits.TankChannels} measurements and {Limits.TankValues:N0} values a frame. "
                + "Leave out repeated injections, or give them as further frames.");
        }

        return new MeasurementProtocol(Balanced(currents, source, warnings), pattern);
    }

    /// <summary>By an instrument's file, by arrays, by a skip, or by the readings themselves.</summary>
    private static (Matrix Currents, Matrix Pattern, string Source) Stated(
        Measurements measurements, StoredArray[] arrays, int electrodes, Remarks warnings)
    {
        ProtocolSettings settings = measurements.Protocol;
        Matrix? pattern =
            measurements.Pattern is { } weights ? ByElectrode(weights, electrodes, "measurements", warnings) : null;
        if (arrays.FirstOrDefault(array => array.Device is not null) is { Device: { Protocol: var own } device } file)
        {
            if (own.Electrodes != electrodes)
                throw new InputException($"{file.Source}: this {device.Name} file has {own.Electrodes} electrodes, but "
                    + $"[electrodes] has {electrodes}.");
            int? skip = own.Ends()?.Select(ends => (ends.Sink - ends.Source + electrodes - 1) % electrodes).First();
            if ((settings.Skip ?? skip) != skip
                || (settings.MeasureSkip ?? own.Skips()?.MeasureSkip) != own.Skips()?.MeasureSkip)
                warnings.Add($"{file.Source} brings its own protocol, so the skips under [protocol] were not used.");
            if ((measurements.Currents ?? measurements.Pattern) is { } unused)
                warnings.Add($"{unused.Source} was not used, since a {device.Name} file brings its own protocol.");
            return (own.Currents, own.Pattern, file.Source);
        }

        if (measurements.Currents is { } stored)
            return (ByElectrode(stored, electrodes, "injections", warnings), pattern ?? Matrix.Identity(electrodes),
                stored.Source);
        FourElectrodeTable?[] tables = [.. arrays.Select(array => FourElectrodeTable.Of(array, electrodes))];
        if (tables.All(table => table is not null))
        {
            (Matrix injected, Matrix measured) = FourElectrodeTable.Patterns(tables!, electrodes);
            return (injected, measured, arrays[0].Source);
        }

        var ring = (settings.Skip ?? (settings.IsGiven ? 0 : null)) is { } apart
            ? MeasurementProtocol.Ring(electrodes, apart, settings.MeasureSkip ?? apart)
            : throw new InputException($"{arrays[0].Source}: nothing says which currents gave these values. Add "
                + "[protocol] with skip = 0 for adjacent pairs, or name the currents under [data].");
        return (ring.Currents, pattern ?? ring.Pattern, arrays[0].Source);
    }

    /// <summary>A row for each pair: its two electrodes, and perhaps its amplitude. Null for any other array.</summary>
    private static Matrix? AsPairs(Matrix list, int electrodes, string source, Remarks warnings)
    {
        bool Names(int row, int end) =>
            list[row, end] >= 0 && list[row, end] <= electrodes && double.IsInteger(list[row, end]);
        if (list.Columns is not (2 or 3) || list.Rows < 2
            || !Enumerable.Range(0, list.Rows)
            .All(row => Names(row, 0) && Names(row, 1) && list[row, 0] != list[row, 1]))
        {
            return null;
        }

        double[] named = list.Slice(.., ..2).Values;
        if (named.Contains(0) && named.Contains(electrodes))
            throw new InputException($"{source}: the pairs name both electrode 0 and {electrodes}. Count from 1.");
        if (named.Contains(0))
            warnings.Add($"{source} names an electrode 0, so its pairs were counted from 0.");
        int first = named.Contains(0) ? 0 : 1;
        Matrix pairs = MeasurementProtocol.Pairs(
            electrodes, named.Chunk(2).Select(pair => ((int)pair[0] - first, (int)pair[1] - first)));
        return list.Columns == 2 ? pairs : Matrix.Create(electrodes, list.Rows, (l, j) => pairs[l, j] * list[j, 2]);
    }

    private static Matrix ByElectrode(StoredArray array, int electrodes, string columns, Remarks warnings)
    {
        string source = array.Source;
        if (array.Array.Real.Count > Limits.TankElectrodes * Limits.TankValues)
            throw new InputException(
                $"{source}: {array.Array.ShapeText} is past the limit of {Limits.TankValues:N0} {columns}.");
        Matrix values = array.Values;
        int bad = Array.FindIndex(values.Values, value => !(Math.Abs(value) < Limits.Magnitude));
        if (bad >= 0)
        {
            throw new InputException(
                $"{source}: row {bad / values.Columns + 1}, column {bad % values.Columns + 1} is {values.Values[bad]}. "
                + "Patterns must be finite; mark missing values with NaN in the reference or the frames.");
        }

        if (!values.Values.Any(value => Math.Abs(value) > 1 / Limits.Magnitude))
            throw new InputException($"{source}: every entry is zero. Check the variable's name.");
        if ((AsPairs(values, electrodes, source, warnings) ?? AsPairs(values.Transpose(), electrodes, source, warnings))
            is { } pairs)
            return pairs;
        if (values.Rows == electrodes)
            return values;
        if (Math.Min(values.Rows, values.Columns) == 1 && values.Values.Length % electrodes == 0)
            return new Matrix(values.Values.Length / electrodes, electrodes, values.Values).Transpose();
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

    private static Matrix Balanced(Matrix currents, string source, Remarks warnings)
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
