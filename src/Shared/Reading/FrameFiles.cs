using EitCluster.Frames;
using EitCluster.Reading.Arrays;
using EitCluster.Reading.Devices;
using EitCluster.Reading.Toml;

namespace EitCluster.Reading;

/// <summary>
/// Loads the files that <c>reference</c> or <c>frames</c> names, and joins an instrument's into one array.
/// </summary>
internal sealed class FrameFiles(double? hertz, Action<string> warn)
{
    private const string NoFrame = "holds no whole frame: the file ends too soon.";

    private long values;

    private static string Source(Setting name, string? file = null) =>
        $"{name.Owner!.File.Path}:{name.Node.Line}: {file ?? name.Text()}";

    public static StoredArray Pattern(Setting name, Action<string> warn)
    {
        (string file, string? variable) = ArrayFile.Split(name.Text());
        NumericArray array = name.FromFile(
            file, path => ArrayFile.ReadArray(variable is null ? path : $"{path}:{variable}", Expectation.Pattern));
        return Noted(new StoredArray(Source(name), array), warn);
    }

    /// <summary>The files that a command line names.</summary>
    public static List<StoredArray> ReadNamed(string name, Action<string> warn)
    {
        (Remarks remarks, List<StoredArray> arrays) = ([], []);
        (string file, string? variable) = ArrayFile.Split(name);
        new FrameFiles(null, remarks.Add)
            .Load(arrays, file, variable, path => variable is null ? path : $"{path}:{variable}");
        foreach (string remark in remarks)
            warn(remark);
        return arrays.Count > 0 ? arrays : throw new InputException($"{name} {NoFrame}");
    }

    public List<StoredArray> Read(Setting[] names)
    {
        List<StoredArray> arrays = [];
        foreach (Setting name in names)
        {
            (string file, string? variable) = ArrayFile.Split(name.Text());
            string home = Path.GetDirectoryName(name.Owner!.File.Path) is [_, ..] folder ? folder : ".";
            string Matched(string path) => Path.GetRelativePath(home, path) + (variable is null ? "" : $":{variable}");
            name.FromFile(file, pattern =>
                Load(arrays, pattern, variable, path => Source(name, path == pattern ? null : Matched(path))));
        }

        return arrays.Count > 0 ? arrays : throw names[0].Fault(NoFrame);
    }

    private List<StoredArray> Load(
        List<StoredArray> arrays, string pattern, string? variable, Func<string, string> source)
    {
        foreach (string path in Wildcards.AreIn(pattern) ? Wildcards.Expand(pattern) : [pattern])
            Append(arrays, DeviceFile.Read(path, variable, source(path), hertz));
        return arrays;
    }

    /// <summary>A recording of a frame to each file would otherwise keep a protocol for each.</summary>
    private void Append(List<StoredArray> arrays, StoredArray next)
    {
        if ((values += Noted(next, warn).Array.Real.Count) > Limits.ArrayValues)
            throw new InputException(
                $"the frames hold more than the limit of {Limits.ArrayValues:N0} values. Take fewer.");
        if (next.Array.Real.Count == 0)
            return;
        if (arrays is not [.., { Device: { } device } last] || next.Device is not { } own || own.Name != device.Name)
        {
            arrays.Add(next);
        }
        else if (own.Protocol.IsShapedLike(device.Protocol))
        {
            last.Array.Real.AddRange(next.Array.Real);
            last.Array.Imaginary?.AddRange(next.Array.Imaginary!);
            device.Times?.AddRange(own.Times ?? []);
            arrays[^1] = last with
            {
                Array =
                last.Array with { Shape = [last.Array.Shape[0] + next.Array.Shape[0], last.Array.Shape[1]] }
            };
        }
        else if (own.Protocol.Electrodes == device.Protocol.Electrodes
            && own.Protocol.Injections < device.Protocol.Injections
            && own.Protocol.Currents.Values.SequenceEqual(
            device.Protocol.Currents.Slice(.., ..own.Protocol.Injections).Values))
        {
            warn($"{next.Source}: the file ends in the middle of its frame, which was left out.");
        }
        else
        {
            arrays.Add(next);
        }
    }

    private static StoredArray Noted(StoredArray stored, Action<string> warn)
    {
        foreach (string note in stored.Array.Notes)
            warn($"{stored.Source}: {note}");
        return stored;
    }
}
