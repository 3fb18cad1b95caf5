using EitCluster.Geometry;
using EitCluster.Reading.Toml;
using EitCluster.Shell;
using EitCluster.Studies;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads a study's domain and pixels, and checks that they fit together.</summary>
internal static class BodyReader
{
    public static (Domain Domain, Pixel[] Pixels) Read(TomlFile file)
    {
        Section domain = file["domain"];
        Section[] pixels = PixelSections(file);
        double background = domain["conductivity"]?.Positive() ?? Domain.UnitDisk.Conductivity;
        Law[] laws = [.. pixels.Select(pixel => new LawReader(background).Read(pixel.Required("conductivity", "10")))];
        (Domain body, Shape[] shapes) =
            domain["mesh"] is { } mesh ? RegionReader.Read(mesh, domain, pixels) : FromShapes(domain, pixels);
        return (
            body with { Conductivity = background },
            [.. pixels.Select((pixel, q) => new Pixel(NameOf(pixel, q), shapes[q], laws[q], pixel.Source))]);
    }

    private static Section[] PixelSections(TomlFile file)
    {
        Setting? list = file.Root["pixel"];
        Setting[] items = list is null ? [] : list.IsTable ? [list] : list.Items("[[pixel]] sections make");
        if (items.Length == 0)
            throw file.Root.Fault("the study has no pixels. Add a [[pixel]] section; \"eit new\" writes one.");
        if (items.Length > Limits.Pixels)
            throw items[Limits.Pixels].Fault($"sections are past the limit of {Limits.Pixels:N0} pixels.");
        return
        [
            .. items.Select((item, q) => item.Table($"pixel {q + 1}"))
                .Select((pixel, q) => pixel with { Subject = $"pixel \"{NameOf(pixel, q).Shortened()}\"" })
                .Select(pixel => pixel.Allow(file.Layout["pixel"])),
        ];
    }

    private static string NameOf(Section pixel, int q) =>
        pixel["name"]?.Text() ?? (pixel["region"] is { IsText: true } region ? region.Text() : $"{q + 1}");

    private static (Domain, Shape[]) FromShapes(Section domain, Section[] pixels)
    {
        foreach (Setting region in pixels.Select(pixel => pixel["region"]).OfType<Setting>())
            throw region.Fault("names a part of a mesh, but there is none. Add mesh = \"file.msh\" under [domain].");
        Shape outline = ShapeReader.OfDomain(domain);
        Shape[] shapes = [.. pixels.Select(ShapeReader.OfPixel)];
        if (Layout.FindFault(outline, shapes) is not { } fault)
            return (new Domain(outline), shapes);

        Section culprit = fault.Pixel < 0 ? domain : pixels[fault.Pixel];
        throw fault.Kind switch
        {
            LayoutFaultKind.SelfCrossing => culprit.Fault(
                $"the polygon crosses itself near {fault.Near}. List its vertices in order round the outline.",
                culprit["vertices"]?.Node.Line),
            LayoutFaultKind.TooSmall => culprit.Fault(
                $"it is too small or too thin near {fault.Near} for a mesh to tell its sides apart. Widen it."),
            LayoutFaultKind.NotInside => culprit.Fault(
                $"it touches or crosses the domain's boundary, or lies outside it, near {fault.Near}. "
                + "Move or shrink it until it is strictly inside."),
            _ => culprit.Fault(
                $"it overlaps {pixels[fault.Other!.Value].Subject} of line {pixels[fault.Other.Value].Line} near "
                + $"{fault.Near}. Pixels may touch, but not overlap."),
        };
    }
}
