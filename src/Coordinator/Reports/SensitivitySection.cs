using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Coordinator.Runs;
using EitCluster.Evaluation;
using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports;

/// <summary>Which pixel's uncertainty matters: the Sobol' indices, painted on the body and in a table.</summary>
internal static class SensitivitySection
{
    private static readonly string[] Names =
        ["figures/sensitivity", "figures/sensitivity-2", "figures/sensitivity-3", "figures/sensitivity-4"];

    public static string Text(Share share) => $"{share.Value:F3} ± {share.Interval:F3}";

    public static Markup Of(Page page, RunResult run, Scene scene)
    {
        if (run.Indices is not { } indices)
        {
            page.Omit(Names);
            return default;
        }

        int[] ranked = [.. Enumerable.Range(0, indices.Count).OrderByDescending(q => indices[q].TotalOrder.Value)];
        Slice?[] views = scene.Domain.Dimension == 2 ? [null] : [.. Slices(run, scene, ranked).Take(Names.Length)];
        page.Omit(Names[views.Length..]);
        string[][] rows =
            [.. ranked.Select(
                q => new[] { run.Study.Pixels[q].Name, Text(indices[q].FirstOrder), Text(indices[q].TotalOrder) })];
        return Page.Section(
            "Which pixel matters",
            Page.Paragraph($"""
                Each index is a share of the variance E‖L − E L‖²,
                    with its 95% interval. The first order is what knowing
                the pixel would remove, and the total order what would be left if all the others were known.
                """),
            Page.Gallery(views.Select((slice, k) => page.Show(
                Paint(Names[k], scene, slice, indices), $"The darker a pixel, the more its uncertainty moves L."))),
            Page.Table("Sobol' indices", ["Pixel", "First order", "Total order"], rows));
    }

    /// <summary>Level planes, through each pixel in turn that the earlier ones miss.</summary>
    private static IEnumerable<Slice> Slices(RunResult run, Scene scene, int[] ranked)
    {
        List<Slice> slices = [];
        foreach (Shape pixel in ranked.Select(q => scene.Truth[q]))
        {
            Box box = pixel.Bounds;
            if (slices.Any(slice => Math.Abs(slice.Offset - box.Center.Z) < 0.4 * box.Depth))
                continue;
            slices.Add(new Slice(scene, run.Detection.Grid, normal: 2, box.Center));
            yield return slices[^1];
        }
    }

    private static Figure Paint(string name, Scene scene, Slice? slice, IReadOnlyList<SobolIndices> indices)
    {
        string title = slice is null ? "Total Sobol' index" : $"Total Sobol' index at z = {slice.Offset:G2}";
        var map = new DomainMap(name, title, scene, hasColourBar: true, slice: slice);
        var shares = new Axis("share of the variance", 0, Math.Max(0.01, indices.Max(pixel => pixel.TotalOrder.Value)));
        map.Wash();

        // A pixel inside another is the smaller, and so is painted over it.
        foreach ((int q, Shape pixel) in scene.Truth.Index().OrderByDescending(pixel => pixel.Item.Measure))
        {
            int entry = 3 * ColourMap.Index(shares.Fraction(indices[q].TotalOrder.Value));
            string colour = "#" + Convert.ToHexStringLower(ColourMap.Sequential.Entries, entry, 3);
            map.Figure.Draw(Pen.Filled(colour), map.Path(slice?.Outline([pixel]) ?? ((FlatShape)pixel).Outlines()));
        }

        map.Plot.DrawColourBar(shares, ColourMap.Sequential, null);
        return map.Finish();
    }
}
