using System.Text.RegularExpressions;
using EitCluster.Frames;

namespace EitCluster.Reading.Devices;

/// <summary>
/// The text files of Manchester's Low Cost Tomograph: lines that start with #, and then a row of real volts, imaginary
/// volts and amperes for each adjacent measurement, in fixed order.
/// </summary>
internal static partial class ManchesterReader
{
    public static bool Recognises(string start) => start.StartsWith("#MEAS", StringComparison.OrdinalIgnoreCase)
        && start.Contains("#Length", StringComparison.OrdinalIgnoreCase);

    public static StoredArray Read(TextLines lines)
    {
        (string? line, string header) = (null, "");
        while ((line = lines.NextFilled()) is ['#', ..])
            header += header.Length < 1 << 14 ? line + '\n' : "";
        int electrodes =
            Electrodes().Match(header) is { Success: true } stated ? int.Parse(stated.Groups[1].Value) : 16;
        int length = electrodes * (electrodes - 3);
        if (OtherStrategy().IsMatch(header) || electrodes is < 5 or > Limits.TankElectrodes
            || !Regex.IsMatch(header, $@"(?i)#Length\W+{length}\b"))
        {
            throw new InputException($"{lines.Path}: eit reads the LCT's adjacent strategy, with N(N − 3) values for N "
                + "electrodes, and this file's header states another.");
        }

        DeviceFrames? frames = null;
        (List<double[]> rows, double[]? last) = ([], null);
        for (; line is not null; line = lines.NextFilled())
        {
            if (line[0] == '#')
                continue;
            if ((TextLines.Numbers(line) ?? TextLines.Numbers(line, " \t,")) is not { Length: 3 } row)
                row = lines.IsUnfinished
                    ? []
                    : throw lines.Fault("three numbers should stand here: two voltages and a current.");
            rows.Add(row);
            if (rows.Count < length || row.Length == 0)
                continue;

            // The current is steady, and each reading of it is far noisier than the voltage beside it.
            double amperes = rows.Average(each => each[2]);
            var device = new Device(
                "Manchester LCT", MeasurementProtocol.Ring(electrodes, 0, 0).Reversed())
            { Amperes = amperes };
            (frames ??= DeviceFrames.Adjacent(lines.Path, device, ValueOrder.Fixed))
                .Add(k => rows[k][0] / amperes, k => rows[k][1] / amperes);
            (rows, last) = ([], row);
        }

        if (frames is null)
            throw new InputException($"{lines.Path}: the file ends after {rows.Count} of a frame's {length} rows.");
        if (rows is [var extra] && extra.SequenceEqual(last!))
            frames.Notes.Add("its last row stands twice, and was read once.");
        else if (rows.Count > 0)
            frames.CutOff();
        return frames.Finish();
    }

    [GeneratedRegex(@"(?i)#Electrodes\W+([0-9]{1,4})")]
    private static partial Regex Electrodes();

    [GeneratedRegex(@"(?i)#Strategy(?!\W+Adjacent)")]
    private static partial Regex OtherStrategy();
}
