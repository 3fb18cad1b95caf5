using EitCluster.Instruments;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Reading.StudyFiles;
using EitCluster.Reading.Toml;
using EitCluster.Shell;

namespace EitCluster.Reading;

/// <summary>A TOML file that describes a tank and names the arrays measured in it, with those arrays.</summary>
internal sealed record MeasurementFile(string Title, Measurements Measurements)
{
    private static readonly OrderedDictionary<string, string[]> Keys = new()
    {
        [""] = ["format", "title"],
        ["domain"] = ["shape", "radius"],
        ["electrodes"] = ArcReader.Keys,
        ["data"] = ["currents", "pattern", "reference", "frames"],
    };

    public static MeasurementFile Read(string path, Action<string>? warn = null)
    {
        var file = new TomlFile(path, Keys);
        (Section domain, Section data) = (file["domain"], file["data"]);
        if (domain["shape"] is { } shape && !Spelling.SameKeyword(shape.Text(), "disk"))
            throw shape.MustBe("\"disk\"", "Measurements must come from a round tank.");
        double radius = domain["radius"]?.Positive() ?? 1;
        (double[] angles, double width) = ArcReader.Read(file["electrodes"]);

        // Every key is checked before any array is loaded.
        Setting currents = data.Required("currents", "\"ref.mat:Injref\"");
        Setting reference = data.Required("reference", "\"ref.mat:Uelref\"");
        Setting frames = data.Required("frames", "[\"data1.mat:Uel\"]");
        Setting[] frameFiles = frames.IsText ? [frames] : frames.Items("[\"data1.mat:Uel\"]");
        if (frameFiles.Length == 0)
            throw frames.Fault("is empty. Name at least one measurement of the tank with its targets.");

        StoredArray empty = ReadMatrix(reference);
        var measurements = new Measurements(
            radius,
            angles,
            width,
            ReadMatrix(currents),
            data["pattern"] is { } pattern ? ReadMatrix(pattern) : null,
            empty,
            ReadFrames(frameFiles, empty.Values.Values.Length));
        foreach (string warning in file.Warnings)
            warn?.Invoke(warning);
        return new MeasurementFile(file.Title, measurements);
    }

    private static StoredArray ReadMatrix(Setting name) =>
        new(Source(name), ArrayFile.AsMatrix(Load(name), Source(name)));

    private static List<StoredArray> ReadFrames(Setting[] names, int valuesPerFrame)
    {
        List<StoredArray> frames = [];
        long values = 0;
        foreach (Setting name in names)
        {
            NumericArray array = Load(name);
            if ((values += array.Values.Length) > Limits.ArrayValues)
                throw name.Fault($"hold more than the limit of {Limits.ArrayValues:N0} numbers. Average some first.");
            frames.AddRange(array.Shape.Length == 3
                ? Pages(array, valuesPerFrame, name)
                    .Select((page, k) => new StoredArray($"{Source(name)}, frame {k + 1}", page))
                : [new StoredArray(Source(name), ArrayFile.AsMatrix(array, Source(name)))]);
        }

        return frames;
    }

    /// <summary>
    /// Frames are stacked along the axis that leaves each as large as the reference. Should several do, it is the
    /// slowest one, as is the custom: NumPy's first and MATLAB's last.
    /// </summary>
    private static IEnumerable<Matrix> Pages(NumericArray stack, int valuesPerFrame, Setting name)
    {
        int[] axes = stack.ColumnMajor ? [2, 0, 1] : [0, 2, 1];
        int axis = axes.FirstOrDefault(axis => stack.Values.Length / stack.Shape[axis] == valuesPerFrame, -1);
        return axis >= 0
            ? stack.Pages(axis)
            : throw new InputException($"{Source(name)}: the array is {stack.ShapeText}, which is no stack of frames "
                + $"of {valuesPerFrame:N0} values, as the reference has.");
    }

    private static NumericArray Load(Setting name)
    {
        (string file, string? variable) = ArrayFile.Split(name.Text());
        return name.FromFile(file, path => ArrayFile.ReadArray(variable is null ? path : $"{path}:{variable}"));
    }

    private static string Source(Setting name) => $"{name.Owner!.File.Path}:{name.Node.Line}: {name.Text()}";
}
