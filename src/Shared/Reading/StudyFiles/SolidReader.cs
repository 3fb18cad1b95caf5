using EitCluster.Geometry;
using EitCluster.Reading.Toml;
using EitCluster.Solids;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads the keys of the shapes that only space has.</summary>
internal static class SolidReader
{
    private const string Center = "[0.35, 0.2, 0.1]";

    /// <summary>Three numbers, as x, y and z.</summary>
    public static Point Triple(Setting setting, string example, Func<Setting, double>? read = null)
    {
        read ??= item => item.Real();
        return setting.Items(example) switch
        {
            [var x, var y, var z] => new Point(read(x), read(y), read(z)),
            { Length: > 3 } =>
                throw setting.MustBe($"three numbers, such as {example}", "Decimals take a point, not a comma."),
            _ => throw setting.MustBe($"three numbers, such as {example}", "The body is three-dimensional."),
        };
    }

    public static Ball Ball(Section section, bool isDomain) => new(
        CenterOf(section, isDomain),
        isDomain && section["radius"] is null ? 1 : section.Required("radius", "0.25").Positive());

    public static Ellipsoid Ellipsoid(Section section, bool isDomain) => new(
        CenterOf(section, isDomain),
        Triple(section.Required("semi_axes", "[0.3, 0.2, 0.1]"), "[0.3, 0.2, 0.1]", axis => axis.Positive()),
        section["angles"] is { } angles ? Triple(angles, "[0, 0, 30]", angle => angle.Degrees()) : default);

    public static Prism Box(Section section)
    {
        const string Min = "[0, 0, 0]", Max = "[0.4, 0.2, 0.1]";
        Setting lower = section.Required("min", Min);
        (Point min, Point max) = (Triple(lower, Min), Triple(section.Required("max", Max), Max));
        return min.X < max.X && min.Y < max.Y && min.Z < max.Z
            ? Solids.Prism.Cuboid(min, max)
            : throw lower.Fault($"{min.ToString(3)} must be below max {max.ToString(3)} in each of x, y and z.");
    }

    public static Prism Prism(Section section, FlatShape floor)
    {
        const string Example = "[-0.2, 0.2]";
        if (floor is Polygon { Vertices.Length: > Limits.PrismVertices and int count })
            throw section["vertices"]!.Fault(
                $"holds {count:N0} points, more than the limit of {Limits.PrismVertices:N0} for a prism.");
        Setting heights = section.Required("z", Example);
        (Setting bottom, Setting top) = heights.Pair(Example);
        return bottom.Real() < top.Real()
            ? new Prism(floor, bottom.Real(), top.Real())
            : throw heights.Fault($"must be [bottom, top] with bottom below top, got [{bottom.Typed}, {top.Typed}].");
    }

    private static Point CenterOf(Section section, bool isDomain) =>
        isDomain && section["center"] is null ? default : Triple(section.Required("center", Center), Center);
}
