using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.Reading;

namespace EitCluster.Tests.Instruments;

/// <summary>Measurement files for the public data of other instruments, which docs/tanks.md credits.</summary>
internal static class PublicCases
{
    private const string Iirc = "iirc/iirc_data_2006.mat", Montreal = "montreal/montreal_data_1995.mat";
    private const string Saline = "act5/ACT5_05282021_100_saline_opt_gr.mat";
    private const string Adjacent = "[protocol]\nskip = 0\n";

    private static readonly string Kit4Tank = Ring(0.14, width: 10.23) + """
        currents = "DATA/kit4/datamat_1_0.mat:CurrentPattern"
        pattern = "DATA/kit4/datamat_1_0.mat:MeasPattern"

        """;

    private static readonly string ZigZag = "centers = [" + string.Join(", ", Enumerable.Range(0, 16)
        .Select(l => Point.Polar(0.15, Math.Tau * l / 16))
        .Select((place, l) => $"[{place.X:F6}, {place.Y:F6}, {(l % 2 == 0 ? 0.2 : 0.1)}]")) + "]";

    public static Dictionary<string, string> Files { get; } = new()
    {
        ["KIT4 6.2"] = Kit4Tank + Pair("kit4/datamat_6_1.mat:Uel", "kit4/datamat_6_2.mat:Uel"),
        ["KIT4 7.1"] = Kit4Tank + Pair("kit4/datamat_1_0.mat:Uel", "kit4/datamat_7_1.mat:Uel"),
        ["Manchester, metal"] = Ring(1, 8) + Pair("manchester/water_1.txt", "manchester/metal_1.txt"),
        ["Manchester, plastic"] = Ring(1, 8) + Pair("manchester/water_1.txt", "manchester/plastic_1.txt"),
        ["Sciospec 101"] = Ring(1, 8) + Pair("sciospec/setup_0000*.eit", "sciospec/setup_00101.eit"),
        ["Sciospec 181"] = Ring(1, 8) + Pair("sciospec/setup_0000*.eit", "sciospec/setup_00181.eit"),
        ["IIRC 10"] = Adjacent + Ring(0.1, 5.7) + Pair(Iirc + ":v_reference", Iirc + ":v_rotate", frame: 10),
        ["Montreal 10"] = Adjacent + Ring(0.15, 4) + Pair(Montreal + ":zc_h_demo3", Montreal + ":zc_demo3", frame: 10),
        ["Montreal, empty"] = Adjacent + Ring(0.15, 4) + Pair(Montreal + ":zc_h_demo3", Montreal + ":zc_h_demo4"),
        ["ACT3"] = """
            [domain]
            radius = 0.15
            [electrodes]
            count = 32
            width = 9.55
            first = 11.25
            [data]

            """ + Pair("act3/ACT2006r.txt", "act3/ACT2000r.txt"),
        ["ACT5"] = $"""
            [domain]
            shape = "box"
            min = [-0.085, -0.1275, -0.085]
            max = [0.085, 0.1275, 0.085]
            [electrodes]
            centers = "DATA/act5/electrodes.csv"
            size = [0.08, 0.08]
            [data]
            currents = "DATA/{Saline}:current_patterns"

            """ + Pair(Saline + ":frame_voltage", Saline.Replace("saline", "1targ") + ":frame_voltage"),
        ["Pail, one ring, 1"] = Pail(zigZag: false, 1),
        ["Pail, one ring, 2"] = Pail(zigZag: false, 2),
        ["Pail, one ring, 3"] = Pail(zigZag: false, 3),
        ["Pail, zig-zag, 1"] = Pail(zigZag: true, 1),
        ["Pail, zig-zag, 3"] = Pail(zigZag: true, 3),
    };

    /// <param name="data">The folder that holds each set's own.</param>
    public static Measurements Read(string name, string data)
    {
        string path = Path.GetTempFileName();
        try
        {
            string folder = Path.GetFullPath(data).Replace('\\', '/');
            File.WriteAllText(path, "format = 1\n" + Files[name].Replace("DATA", folder));
            return MeasurementFile.Read(path, _ => { }).Measurements;
        }
        finally
        {
            File.Delete(path);
        }
    }

    private static string Ring(double radius, double width) =>
        $"[domain]\nradius = {radius}\n[electrodes]\ncount = 16\nwidth = {width}\ndirection = \"clockwise\"\n[data]\n";

    private static string Pair(string reference, string frames, int? frame = null) =>
        $"reference = \"DATA/{reference}\"\nframes = [\"DATA/{frames}\"]\n"
        + (frame is null ? "" : $"use_frames = [{frame}, {frame}]\n");

    private static string Pail(bool zigZag, int target)
    {
        string file = $"pail/avgdata_ph{(zigZag ? 2 : 1)}t1.mat";
        return Adjacent + $"""
            [domain]
            shape = "cylinder"
            radius = 0.15
            z = [0, {(zigZag ? 0.3 : 0.26)}]
            [electrodes]
            {(zigZag ? ZigZag : "rings = [{ count = 16, z = 0.13, first = 0 }]")}
            diameter = 0.01
            [data]

            """ + Pair(file + ":vvRef", $"{file}:vvAvg{target}");
    }
}
