using System.Text.RegularExpressions;
using EitCluster.Frames;
using EitCluster.Reading;
using EitCluster.Reading.Toml;

namespace EitCluster.Coordinator.Examinations;

/// <summary>The measurement file for an instrument's recording. No file tells the geometry, so that is left.</summary>
internal static partial class MeasurementTemplate
{
    /// <param name="name">The recording's file, or a wildcard for its files.</param>
    /// <param name="path">Where the text will be written.</param>
    public static string Text(string name, string path, Action<string> warn)
    {
        List<StoredArray> arrays = FrameFiles.ReadNamed(name, warn);
        if (arrays is not [{ Device: { } device, Array.Shape: [var frames, _] }])
        {
            throw new InputException($"{name}: this is not one recording of an instrument that eit knows. For arrays, "
                + "write the measurement file as docs/tanks.md shows; \"eit check\" says what a file holds.");
        }

        // An instrument that writes a frame to each file numbers them.
        string numbered = Path.Join(Path.GetDirectoryName(name), Number().Replace(Path.GetFileName(name), "*"));
        if (frames == 1 && device.Times is not null && numbered != name && Wildcards.AreIn(numbered))
            (name, frames) = (numbered, Wildcards.Expand(numbered).Length);
        string file = Quoted(Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(path))!, name));
        string data = frames > 1
            ? $"""
              frames = [{file}]    # {frames:N0} frames
              reference_frames = [1, 1]    # the first and last of those that the others are compared with
              # use_frames = [{frames}, {frames}]    # those averaged for the still images; default: all others
              series = true    # also image every frame
              """
            : $"""
              reference = {file}    # without the objects
              frames = [{file}]    # FILL IN the file that was measured with them
              """;
        int count = device.Protocol.Electrodes;
        return $"""
            # {device.Name}: {Inspection.Describe(device.Protocol)}.
            # The files do not tell the geometry. Correct the lines that say FILL IN.
            format = {TomlFile.Format}

            [domain]
            radius = 1    # FILL IN; the results are in the same unit

            [electrodes]
            count = {count}
            width = {120.0 / count:G3}    # FILL IN, in degrees
            first = 90    # FILL IN the centre of electrode 1, in degrees from +x; 90 is the top
            direction = "clockwise"    # FILL IN, or "counter-clockwise"; a wrong one mirrors the images

            [data]
            {data}

            """;
    }

    private static string Quoted(string path) => '"' + string.Concat(path.Replace(Path.DirectorySeparatorChar, '/')
        .Select(c => c is '"' or '\\' || char.IsControl(c) ? $"\\u{(int)c:X4}" : $"{c}")) + '"';

    [GeneratedRegex(@"[0-9]+(?=(\.[A-Za-z]+)+$)")]
    private static partial Regex Number();
}
