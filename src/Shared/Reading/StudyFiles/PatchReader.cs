using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Reading.Toml;
using EitCluster.Solids;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads electrodes that are placed on a solid by <c>rings</c> or <c>centers</c>.</summary>
internal static class PatchReader
{
    private const int Fewest = 2;
    private const string RingExample = "[{ count = 16, z = 0.1 }]", CentersExample = "[[0.15, 0, 0.2], [0, 0.15, 0.2]]";

    public static string[] Keys { get; } = ["rings", "centers", "diameter", "size"];

    public static PatchElectrodes Read(Section section, Solid body, double impedance)
    {
        Setting placing = section.FirstOf("rings", "centers") ?? throw section.Fault(
            $"say where they are, with rings = {RingExample}, with centers = {CentersExample}, or with a "
            + "mesh's regions.");
        if (section["rings"] is not null && section["centers"] is { } both)
            throw both.Fault("does not go with rings. Keep one of the two keys.");
        Point[] places = section["rings"] is null ? Centers(placing) : [.. Rings(placing, body)];
        if (places.Length is < Fewest or > Limits.Electrodes)
            throw placing.Fault($"gives {places.Length:N0} electrodes. There must be at least {Fewest}, "
                + $"and at most the limit of {Limits.Electrodes}.");

        Point[] centers = Array.ConvertAll(places, place => body.Nearest(place).Place);
        (double gap, int one, int next) = centers.Index()
            .SelectMany(a =>
                centers.Index().Skip(a.Index + 1).Select(b => (a.Item.DistanceTo(b.Item), a.Index + 1, b.Index + 1)))
            .Min();
        if (gap < 1e-6 * body.Bounds.Extent)
            throw placing.Fault($"puts electrodes {one} and {next} in the same place, {centers[one - 1].ToString(3)}.");
        int farthest = Enumerable.Range(0, places.Length).MaxBy(k => places[k].DistanceTo(centers[k]));
        if (places[farthest].DistanceTo(centers[farthest]) is var moved && moved > 0.05 * body.Bounds.Extent)
        {
            section.File.Warn(
                placing, $"puts electrode {farthest + 1} {moved:G3} away from the surface, so it was moved "
                + $"to {centers[farthest].ToString(3)}. Check that the centres are in the domain's units.");
        }

        var electrodes =
            new PatchElectrodes(places, PlateOf(section, Math.Min(gap / 2, body.Bounds.Extent / 8)), impedance);
        CheckFit(section.FirstOf("diameter", "size") ?? placing, electrodes, body);
        return electrodes;
    }

    private static Plate PlateOf(Section section, double usualDiameter)
    {
        if (section["size"] is not { } size)
            return new Plate(section["diameter"]?.Positive() ?? usualDiameter);
        if (section["diameter"] is not null)
            throw size.Fault("does not go with diameter. Give size for rectangles, or diameter for disks.");
        (Setting across, Setting up) = size.Pair("[0.02, 0.04]");
        return new Plate(across.Positive(), up.Positive());
    }

    private static void CheckFit(Setting size, PatchElectrodes electrodes, Solid body)
    {
        if (electrodes.Plate.Narrowest < 1e-4 * body.Bounds.Extent)
            throw size.Fault(
                $"is too small to mesh: give at least {1e-4 * body.Bounds.Extent:G2}, in the domain's units.");
        if (electrodes.FindOverlap(body) is var (first, second, near))
        {
            throw size.Fault($"makes electrodes {first + 1} and {second + 1} touch or overlap near {near.ToString(3)}. "
                + "Make them smaller, in the domain's units, or move them apart.");
        }

        Patch[] patches = electrodes.Patches(body);
        if (Array.FindIndex(patches, patch => patch.IsTooLarge) is >= 0 and int large)
            throw size.Fault($"is more than the body has room for at electrode {large + 1}. Make it smaller.");
        if (Array.FindIndex(patches, patch => patch.Overhangs) is >= 0 and int k)
            size.Owner!.File.Warn(size, $"takes electrode {k + 1} past an edge of the body, where it is cut off.");
    }

    private static IEnumerable<Point> Rings(Setting rings, Solid body)
    {
        Setting[] items = rings.IsTable ? [rings] : rings.Items(RingExample);
        if (items.Length > Limits.Electrodes)
            throw rings.Fault($"are past the limit of {Limits.Electrodes} electrodes.");
        foreach ((int i, Setting item) in items.Index())
        {
            Section ring = (item.IsTable ? item : throw item.MustBe($"a list of tables, such as {RingExample}"))
                .Table($"[electrodes], ring {i + 1}").Allow("count", "z", "first", "direction");
            Setting height = ring.Required("z", "0.1");
            if (height.Real() <= body.Bounds.Min.Z || height.Real() >= body.Bounds.Max.Z)
                throw height.MustBe(
                    $"between the body's bottom, {body.Bounds.Min.Z:G6}, and its top, {body.Bounds.Max.Z:G6}");
            foreach (double angle in ArcReader.EvenlySpaced(ring, fewest: 1))
            {
                yield return body.SurfaceAt(angle, height.Real()) ?? throw ring.Fault(
                    $"seen from the body's upright axis, there is no surface at {angle:G6}°. Give centers instead.");
            }
        }
    }

    private static Point[] Centers(Setting centers)
    {
        if (!centers.IsText)
        {
            return [.. centers.Items(CentersExample).Select(center =>
                SolidReader.Triple(center with { Name = "each of the centers" }, "[0.15, 0, 0.2]"))];
        }

        (string file, string? variable) = ArrayFile.Split(centers.Text());
        void Warn(string remark) => centers.Owner!.File.Warn(centers, $"from {remark}");
        Matrix table =
            centers.FromFile(file, path => ArrayFile.Read(variable is null ? path : $"{path}:{variable}", Warn));
        table = table is { Rows: 3, Columns: not 3 } ? table.Transpose() : table;
        if (table.Columns != 3)
            throw centers.Fault(
                $"{centers.Typed} is {table.Rows}×{table.Columns}, but needs a row of x, y and z for each electrode.");
        Point[] places =
            [.. Enumerable.Range(0, table.Rows).Select(k => new Point(table[k, 0], table[k, 1], table[k, 2]))];
        return Array.FindIndex(places, place => !(place.Length <= Limits.Magnitude)) is >= 0 and int bad
            ? throw centers.Fault($"{centers.Typed} lacks a usable coordinate for electrode {bad + 1}.")
            : places;
    }
}
