using EitCluster.Geometry;
using EitCluster.Reading.Gmsh;
using EitCluster.Reading.Toml;
using EitCluster.Shell;
using EitCluster.Solids;
using EitCluster.Studies;

namespace EitCluster.Reading.StudyFiles;

/// <summary>What a study or a measurement file says of its body.</summary>
internal sealed record BodyParts(Domain Domain, KnownBackground[] Backgrounds, Pixel[] Pixels, Electrodes? Electrodes)
{
    /// <summary>The backgrounds that were given no conductivity, counted from 0. They have the domain's.</summary>
    public int[] Unknown { get; init; } = [];
}

/// <summary>Reads a body's domain, backgrounds, pixels and electrodes, and checks that they fit together.</summary>
internal static class BodyReader
{
    /// <summary>
    /// A background may be this many times the domain's width. Past that its outline drowns in round-off.
    /// </summary>
    private const int Widest = 1000;

    public static string[] DomainKeys { get; } = [.. ShapeReader.Keys, "mesh", "conductivity"];

    /// <summary>Those of a pixel, and of a background.</summary>
    public static string[] PartKeys { get; } = ["name", .. ShapeReader.Keys, "region", "conductivity"];

    /// <summary>A study's, which has pixels and knows every conductivity.</summary>
    public static BodyParts Read(TomlFile file)
    {
        Section[] pixels = Sections(file, "pixel", Limits.Pixels);
        if (pixels.Length == 0)
            throw file.Root.Fault("the study has no pixels. Add a [[pixel]] section; \"eit new\" writes one.");
        foreach (Section background in Sections(file, "background", Limits.Backgrounds))
            background.Required("conductivity", "0.3");
        return Read(file, pixels);
    }

    /// <summary>A measurement file's, which has no pixels.</summary>
    public static BodyParts ReadEmpty(TomlFile file) => Read(file, []);

    private static BodyParts Read(TomlFile file, Section[] pixels)
    {
        (Section domain, Section[] backgrounds) = (file["domain"], Sections(file, "background", Limits.Backgrounds));
        double conductivity = domain["conductivity"]?.Positive() ?? Domain.UnitDisk.Conductivity;
        var reader = new LawReader(conductivity);
        Law[] laws = [.. pixels.Select(pixel => reader.Read(pixel.Required("conductivity", "10")))];
        double[] known =
            [.. backgrounds.Select(b => b["conductivity"] is { } given ? Known(given, reader) : conductivity)];

        GmshMesh? own = domain["mesh"] is { } mesh ? RegionReader.Load(mesh, domain) : null;
        (Domain body, Shape[] shapes) = own is null
            ? FromShapes(domain, pixels, backgrounds)
            : RegionReader.Read(own, domain["mesh"]!, pixels, backgrounds);
        (body, Electrodes? electrodes) = file.Root["electrodes"] is null
            ? (body with { Conductivity = conductivity }, null)
            : ElectrodeReader.Read(file["electrodes"], body with { Conductivity = conductivity }, own);
        return new BodyParts(
            body,
            [.. backgrounds.Select((b, k) => new KnownBackground(NameOf(b, k), shapes[pixels.Length + k], known[k]))],
            [.. pixels.Select((pixel, q) => new Pixel(NameOf(pixel, q), shapes[q], laws[q], pixel.Source))],
            electrodes)
        {
            Unknown = [.. Enumerable.Range(0, known.Length).Where(k => backgrounds[k]["conductivity"] is null)],
        };
    }

    private static double Known(Setting conductivity, LawReader reader) => conductivity.IsTable || conductivity.IsList
        ? throw conductivity.MustBe("a number", "A background is known; make a part that is random a [[pixel]].")
        : ((ConstantLaw)reader.Read(conductivity)).Value;

    private static Section[] Sections(TomlFile file, string kind, int most)
    {
        Setting? list = file.Root[kind];
        Setting[] items = list is null ? [] : list.IsTable ? [list] : list.Items($"[[{kind}]] sections make");
        if (items.Length > most)
            throw items[most].Fault($"sections are past the limit of {most:N0} {kind}s.");
        return
        [
            .. items.Select((item, q) => item.Table($"{kind} {q + 1}"))
                .Select((part, q) => part with { Subject = $"{kind} \"{NameOf(part, q).Shortened()}\"" })
                .Select(part => part.Allow(file.Layout[kind])),
        ];
    }

    private static string NameOf(Section part, int q) =>
        part["name"]?.Text() ?? (part["region"] is { IsText: true } region ? region.Text() : $"{q + 1}");

    /// <summary>The domain, and the shapes of the pixels and then of the backgrounds.</summary>
    private static (Domain, Shape[]) FromShapes(Section domain, Section[] pixels, Section[] backgrounds)
    {
        Section[] parts = [.. pixels, .. backgrounds];
        foreach (Setting region in parts.Select(part => part["region"]).OfType<Setting>())
            throw region.Fault("names a part of a mesh, but there is none. Add mesh = \"file.msh\" under [domain].");
        Shape outline = ShapeReader.OfDomain(domain);
        Shape[] shapes = [.. parts.Select(part => ShapeReader.OfPart(part, outline.Dimension))];
        if (Array.FindIndex(
            shapes, pixels.Length, shape => shape.Bounds.Extent > Widest * outline.Bounds.Extent) is >= 0 and int vast)
            throw parts[vast].Fault(
                $"it is over {Widest:N0} times as wide as the domain. Shrink it, or check its units.");
        LayoutFault? fault = outline.Dimension == 2
            ? Layout.FindFault(outline, shapes[..pixels.Length], shapes[pixels.Length..])
            : SolidLayout.FindFault(outline, shapes[..pixels.Length], shapes[pixels.Length..]);
        if (fault is null)
            return (new Domain(outline), shapes);

        Section culprit = fault.Pixel < 0 ? domain : parts[fault.Pixel];
        string near = fault.Near.ToString(outline.Dimension);
        string other = fault.Other is { } q ? $"{parts[q].Subject} of line {parts[q].Line}" : "";
        throw fault.Kind switch
        {
            LayoutFaultKind.SelfCrossing => culprit.Fault(
                $"the polygon crosses itself near {near}. List its vertices in order round the outline.",
                culprit["vertices"]?.Node.Line),
            LayoutFaultKind.TooSmall => culprit.Fault(
                $"it is too small or too thin near {near} for a mesh to tell its sides apart. Widen it."),
            LayoutFaultKind.NotInside when fault.Pixel >= pixels.Length => culprit.Fault(
                $"it lies wholly outside the domain, near {near}. Move it, or check its units."),
            LayoutFaultKind.NotInside => culprit.Fault(
                $"it touches or crosses the domain's boundary, or lies outside it, near {near}. "
                + "Move or shrink it until it is strictly inside."),
            LayoutFaultKind.Covered => culprit.Fault(
                $"nothing is left of it once the pixels inside it, such as {other}, are cut out. Remove it."),
            _ => culprit.Fault(
                $"it overlaps {other} near {near}{(fault.Size > 0 ? $", by {fault.Size:G2}" : "")}. "
                + "Pixels may touch, or one may lie wholly inside another. "
                + (fault.Size > 0 && fault.Size < 1e-3 * outline.Bounds.Extent
                    ? "If they are meant to touch, give their coordinates to eight digits or more."
                    : "Move or shrink one of them.")),
        };
    }
}
