using System.Globalization;
using System.Text.RegularExpressions;
using EitCluster.Frames;
using EitCluster.LinearAlgebra;

namespace EitCluster.Reading.Devices;

/// <summary>
/// Sciospec's text files, a frame to each. After a header that gives its own length, each injection has a line with
/// its two channels, and for each frequency a line of every channel's real and imaginary volts against ground.
/// </summary>
internal static partial class SciospecReader
{
    private const string Name = "Sciospec";

    // Lines of the header, counted from 0.
    private const int Version = 1, Time = 3, Lowest = 4, Highest = 5, IsLogarithmic = 6, Frequencies = 7, Amperes = 8;
    private const int Mode = 13, InUse = 16, AllChannels = 17, HeaderLines = 18;

    public static bool Recognises(string start) => Header().IsMatch(start) || start.Contains("\nMeasurementChannels");

    public static StoredArray Read(TextLines lines, double? hertz)
    {
        string?[] header = [.. Enumerable.Range(0, HeaderLines).Select(_ => lines.Next())];
        InputException Fault(int line, string cause) => new($"{lines.Path}:{line + 1}: {cause}");
        double Number(int line) => TextLines.Numbers(header[line]!) is [var value] && double.IsFinite(value)
            ? value
            : throw Fault(line, "this Sciospec header is damaged: a number should stand here.");
        double[] Channels(int line) =>
            TextLines.Numbers(header[line]!.Split(':')[^1], ", ") is { Length: >= 4 and <= Limits.TankChannels } list
            ? list
            : throw Fault(line, "this Sciospec header is damaged: a list of channels should stand here.");

        if (Number(Version) != 2 || Number(0) != HeaderLines)
            throw Fault(Version, $"this is version {Number(Version)} of Sciospec's format, with {Number(0)} header "
                + "lines, and eit reads version 2, with 18.");
        if (lines.IsUnfinished)
            return CutOff(lines.Path);
        if (Number(Mode) != 1)
            throw Fault(Mode, $"the measuring mode is {Number(Mode)}, and eit reads Sciospec's single-ended mode, 1.");
        if (Number(Frequencies) is < 1 or > 1024 || !(Number(Amperes) > 0))
            throw Fault(Frequencies, "this Sciospec header is damaged: it gives no frequency, or no current.");
        (double[] used, double[] all) = (Channels(InUse), Channels(AllChannels));
        if (used.Except(all).Any() || used.Distinct().Count() < used.Length)
            throw Fault(InUse, "this Sciospec header is damaged: it uses channels that it does not have.");

        (int count, double low, double high) = ((int)Number(Frequencies), Number(Lowest), Number(Highest));
        double[] sweep = [.. Enumerable.Range(0, count).Select(k => k / Math.Max(1.0, count - 1))
            .Select(t => Number(IsLogarithmic) != 0 ? low * Math.Pow(high / low, t) : low + t * (high - low))];
        int chosen = Enumerable.Range(0, count).MinBy(k => Math.Abs(sweep[k] - (hertz ?? low)));
        if (Injections(lines, used, 2 * all.Length, count, chosen) is not [_, ..] injections)
            return CutOff(lines.Path);

        Matrix currents = MeasurementProtocol.Pairs(used.Length, injections.Select(each => (each.Source, each.Sink)));
        var device = new Device(Name, new MeasurementProtocol(currents, Matrix.Identity(used.Length)))
        {
            Amperes = Number(Amperes),
            Frequency = sweep[chosen],
        };
        int[] columns = [.. used.Select(channel => 2 * Array.IndexOf(all, channel))];
        double Part(int k, int part) =>
            injections[k / used.Length].Volts[columns[k % used.Length] + part] / device.Amperes.Value;
        var frames = DeviceFrames.Whole(lines.Path, device);
        frames.Add(k => Part(k, 0), k => Part(k, 1), Seconds(header[Time]!));
        if (hertz is null ? count > 1 : Math.Abs(sweep[chosen] / hertz.Value - 1) > 0.01)
        {
            frames.Notes.Add($"of its frequencies, {low:G4} to {high:G4} Hz, {sweep[chosen]:G4} Hz was read. "
                + "Choose one with frequency under [data].");
        }

        return frames.Finish();
    }

    /// <summary>Null if the file ends in the middle of one.</summary>
    private static List<(int Source, int Sink, double[] Volts)>? Injections(
        TextLines lines, double[] used, int numbers, int frequencies, int chosen)
    {
        List<(int, int, double[])> injections = [];
        while (lines.NextFilled() is { } pair)
        {
            if (lines.IsUnfinished)
                return null;
            if (TextLines.Numbers(pair)?.Select(channel => Array.IndexOf(used, channel))
                .ToArray() is not [>= 0 and var source, >= 0 and var sink]
                || source == sink || (injections.Count + 1) * used.Length > Limits.TankValues)
            {
                throw lines.Fault("two of the channels in use should stand here, for an injection.");
            }

            for (int k = 0; k < frequencies; k++)
            {
                double[]? volts = lines.NextFilled() is { } text ? TextLines.Numbers(text) : null;
                if (volts?.Length != numbers)
                    return lines.IsUnfinished
                        ? null
                        : throw lines.Fault($"{numbers} numbers should stand here, two for each channel.");
                if (k == chosen)
                    injections.Add((source, sink, volts));
            }
        }

        return injections;
    }

    private static StoredArray CutOff(string path)
    {
        var frames = DeviceFrames.Whole(path, new Device(Name, MeasurementProtocol.Ring(4, 0, 0)));
        frames.CutOff();
        return frames.Finish();
    }

    private static double? Seconds(string time) =>
        DateTime.TryParseExact(
            time, "yyyy.MM.dd. HH:mm:ss.FFF", CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime parsed)
            ? (parsed - DateTime.UnixEpoch).TotalSeconds
            : null;

    [GeneratedRegex(@"\A\d{1,2} *(\r\n?|\n)\d{1,2} *(\r\n?|\n)[^\r\n]*(\r\n?|\n)\d{4}\.\d\d\.\d\d\.? \d\d:")]
    private static partial Regex Header();
}
