using System.Text.RegularExpressions;
using EitCluster.Frames;
using EitCluster.Reading.Arrays;
using EitCluster.Reading.Devices;
using EitCluster.Reading.StudyFiles;
using EitCluster.Reading.Toml;

namespace EitCluster.Reading;

/// <summary>A TOML file that describes a tank and names the arrays measured in it, with those arrays.</summary>
internal sealed record MeasurementFile(string Title, Measurements Measurements)
{
    private static readonly OrderedDictionary<string, string[]> Keys = new()
    {
        [""] = ["format", "title"],
        ["domain"] = BodyReader.DomainKeys,
        ["background"] = BodyReader.PartKeys,
        ["electrodes"] = ElectrodeReader.Keys,
        ["protocol"] = ["skip", "measure_skip", "order", "driven", "check"],
        ["data"] =
            ["currents", "pattern", "reference", "frames", "reference_frames", "use_frames", "frequency", "series"],
    };

    /// <summary>Whether a TOML file is one, and not a study.</summary>
    public static bool Is(string path) => File.Exists(path) && new FileInfo(path).Length > 0 && Regex.IsMatch(
        DecodedText.Of(InputFile.Read(path, Limits.TomlBytes), path).Text, @"(?im)^[ \t]*(\[ *data *\]|data *[.=])");

    /// <summary>Whether a name stands for measured values, and not for a TOML file of either kind.</summary>
    public static bool IsData(string name) =>
        !Path.GetExtension(name).Equals(".toml", StringComparison.OrdinalIgnoreCase)
        && (!File.Exists(name) ? Wildcards.AreIn(name) || ArrayFile.Split(name).Variable is not null
            : new FileInfo(name).Length > 0
                && !Regex.IsMatch(DataFile.Read(name, DeviceFile.Start), @"(?im)^\s*(\[+[a-z]+\]|(format|title) *=)"));

    public static MeasurementFile Read(string path, Action<string>? warn = null)
    {
        var file = new TomlFile(path, Keys);
        Section data = file["data"];
        BodyParts body = BodyReader.ReadEmpty(file);
        if (body.Electrodes is null)
            throw file.Root.Fault("[electrodes] is missing. Add it, with count = 16 for a ring of 16.");
        if ((file["domain"]["conductivity"] ?? file["electrodes"]["contact_impedance"]) is { } fitted)
            file.Warn(fitted, "was not used: it is fitted to the reference.");

        // Every key is checked before any array is loaded.
        ProtocolSettings protocol = Protocol(file, body.Electrodes.Count);
        (FrameRange? before, FrameRange? used) = (Range(data["reference_frames"]), Range(data["use_frames"]));
        if (before is not null && data["reference"] is { } both)
            throw both.Fault("and reference_frames are both given. Keep one.");
        Setting[] references = before is not null ? [] : Names(data["reference"] ?? throw data.Fault(
            "reference is missing. Add it, as in reference = \"empty.mat\", or choose frames for it with "
            + "reference_frames = [1, 20]."));
        Setting[] frames = Names(data.Required("frames", "[\"run/*.eit\"]"));

        var remarks = new Remarks();
        var files = new FrameFiles(data["frequency"]?.Positive("It is in hertz."), remarks.Add);
        var measurements = new Measurements(
            Relative(body),
            data["currents"] is { } currents ? FrameFiles.Pattern(currents, remarks.Add) : null,
            data["pattern"] is { } pattern ? FrameFiles.Pattern(pattern, remarks.Add) : null,
            references.Length > 0 ? files.Read(references) : [],
            files.Read(frames))
        {
            Protocol = protocol,
            ReferenceFrames = before,
            UseFrames = used,
            Series = data["series"]?.Flag() ?? false,
        };
        foreach (string warning in file.Warnings.Concat(remarks))
            warn?.Invoke(warning);
        return new MeasurementFile(file.Title, measurements);
    }

    /// <summary>A background's conductivity is relative to the liquid's, whatever that is said to be.</summary>
    private static BodyParts Relative(BodyParts body) => body with
    {
        Domain = body.Domain with { Conductivity = 1 },
        Backgrounds =
            [.. body.Backgrounds.Select((each, k) => body.Unknown.Contains(k) ? each with { Conductivity = 1 } : each)],
    };

    private static ProtocolSettings Protocol(TomlFile file, int electrodes)
    {
        (Section protocol, Section data) = (file["protocol"], file["data"]);
        if (data["currents"] is not null && protocol.FirstOf("skip", "measure_skip") is { } skip)
            throw skip.Fault("stands in place of currents and pattern under [data]. Keep one or the other.");
        if (data["pattern"] is not null && protocol["measure_skip"] is { } measure)
            throw measure.Fault("stands in place of pattern under [data]. Keep one or the other.");
        return new ProtocolSettings(
            protocol["skip"]?.Count(0, electrodes - 2),
            protocol["measure_skip"]?.Count(0, electrodes - 2),
            protocol["order"]?.OneOf<ValueOrder>(),
            protocol["driven"]?.Flag(),
            protocol["check"]?.Flag() ?? true)
        {
            IsGiven = file.Root["protocol"] is not null,
        };
    }

    private static Setting[] Names(Setting files) => files.IsText ? [files]
        : files.Items("[\"data1.mat:Uel\"]") is [_, ..] names ? names
        : throw files.Fault("is empty. Name at least one file of measurements.");

    private static FrameRange? Range(Setting? frames)
    {
        if (frames is null)
            return null;
        (Setting first, Setting last) =
            frames.IsList ? frames.Pair("[1, 20], the first and last frame") : (frames, frames);
        int start = first.Count(1, int.MaxValue);
        return new FrameRange(start, last.Count(start, int.MaxValue), frames.Fault("").Message.TrimEnd());
    }
}
