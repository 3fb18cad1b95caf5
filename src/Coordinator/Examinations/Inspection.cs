using EitCluster.Coordinator.Reports;
using EitCluster.Frames;
using EitCluster.Instruments;
using EitCluster.LinearAlgebra;
using EitCluster.Reading;
using EitCluster.Reading.Arrays;
using EitCluster.Shell;

namespace EitCluster.Coordinator.Examinations;

/// <summary>What <c>eit check</c> says of measurements: what a file holds, and how it was understood.</summary>
internal static class Inspection
{
    private const int MostListed = 100;

    /// <summary>Reads and checks the frames exactly as <c>eit detect</c> would, and stops before the fit.</summary>
    public static void OfMeasurementFile(string path, TextWriter output, Action<string> warn)
    {
        var file = MeasurementFile.Read(path, warn);
        Remarks remarks = [];
        MeasurementProtocol protocol = ProtocolCheck.Read(file.Measurements, remarks);
        var readings = Readings.Of(
            file.Measurements, new NominalTank(protocol, EmptyTank.Nominal(file.Measurements.Body).Map), remarks);
        foreach (string remark in remarks)
            warn(remark);

        int missing = readings.Change.Values.Count(double.IsNaN), all = readings.Change.Values.Length;
        output.WriteLine($"{file.Title.Printable()}: the measurements can be imaged");
        output.Entry("instrument", readings.Recording.Device is { } device ? Describe(device) : null);
        output.Entry("protocol", Describe(protocol));
        output.Entry("reference", $"{Wording.Counted(readings.ReferenceFrames, "frame")}; a uniform tank misses its "
            + $"values by {readings.Uniformity.Misfit.Percent()} on average");
        output.Entry("frames", Frames(readings.Recording.Count, readings.Recording.Times()),
            $"{readings.Frames:N0} averaged for the still images");
        output.Entry("values", $"{all - missing:N0} used and {missing:N0} missing or left out, in each frame");
        output.Entry("next", Wording.ShellLine(["eit", "detect", path]));
    }

    /// <summary>An instrument's file or files, or any array.</summary>
    public static void OfDataFile(string name, TextWriter output, Action<string> warn)
    {
        if (File.Exists(name) && ArrayFile.Contents(name) is [var first, _, ..] arrays)
        {
            output.WriteLine($"{name}: {arrays.Length:N0} arrays".Printable());
            output.Entry(
                "holds", arrays.Take(MostListed).Select(array => $"{array.Name}, {string.Join('×', array.Shape!)}"));
            output.Entry("next", Wording.ShellLine(["eit", "check", $"{name}:{first.Name}"]));
            return;
        }

        foreach (StoredArray stored in FrameFiles.ReadNamed(name, warn))
        {
            NumericArray array = stored.Array;
            string kind = stored.Device is { } own ? $"a recording by {own.Name}" : "an array";
            output.WriteLine($"{stored.Source}: {kind}".Printable());
            output.Entry("instrument", stored.Device is { } device ? Describe(device) : null);
            output.Entry("protocol", stored.Device is null ? null : Describe(stored.Device.Protocol));
            output.Entry("frames", stored.Device is null ? null : Frames(array.Shape[0], stored.Device.Times));
            output.Entry("shape", stored.Device is null ? array.ShapeText : null);
            output.Entry("values", Range(array, stored.Device?.Unit));
            output.Entry(
                "next", stored.Device is null ? null : Wording.ShellLine(["eit", "new", "tank.toml", "--from", name]));
        }
    }

    public static string Describe(MeasurementProtocol protocol)
    {
        string kind = protocol.Skips() is var (skip, measure)
            ? $", skip {skip}{(measure == skip ? "" : $" and measure_skip {measure}")}"
            : protocol.IsGrounded ? ", each against ground"
            : "";
        return $"{protocol.Electrodes} electrodes, {protocol.Injections} injections, {protocol.Channels} "
            + $"measurements{kind}";
    }

    private static string Describe(Device device) => device.Name
        + (device.Amperes is { } amperes ? $", {1000 * amperes:G3} mA" : "")
        + (device.Frequency is { } hertz ? $", {hertz / 1000:G3} kHz" : "");

    private static string Frames(int count, IReadOnlyList<double>? times) =>
        times is [var first, .., var last] && last > first
        ? $"{count:N0} in {Wording.Duration(last - first)}, "
            + $"{1 / times.Zip(times.Skip(1), (before, after) => after - before).Median():G3} a second"
        : $"{count:N0}";

    private static string Range(NumericArray array, string? unit)
    {
        (double least, double most, int missing) = (double.PositiveInfinity, double.NegativeInfinity, 0);
        for (int k = 0; k < array.Real.Count; k++)
        {
            double value = array.Real[k];
            (least, most, missing) = double.IsNaN(value)
                ? (least, most, missing + 1)
                : (Math.Min(least, value), Math.Max(most, value), missing);
        }

        string range = least <= most ? $"{least:G4} to {most:G4} {unit}".TrimEnd() : "none";
        return (array.Imaginary is null ? range : $"complex, with real parts of {range}")
            + (missing > 0 ? $"; {missing:N0} of {array.Real.Count:N0} missing" : "");
    }
}
