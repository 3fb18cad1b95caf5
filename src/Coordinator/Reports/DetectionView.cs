using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Coordinator.Reports.Views;
using EitCluster.Detection;
using EitCluster.Fitting;
using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Reports;

/// <summary>One detection's figures, each with the words that say how to read it.</summary>
/// <param name="subfolder">Empty, or <c>noisy/</c>.</param>
/// <param name="data">Names the data in the figures' titles, when a report has two kinds.</param>
internal sealed class DetectionView(
    Page page, DetectionResult detection, Scene scene, string subfolder = "", string? data = null)
{
    private const int OpenRows = 4;

    private readonly DetectionFigures figures = new(detection, scene, subfolder + "figures/", Suffix(data));
    private readonly ShadedFigures? shaded =
        detection.Grid.Dimension == 3 ? new(detection, scene, subfolder + "figures/", Suffix(data)) : null;

    private readonly Image<bool>? truth = detection.Grid.Truth(scene.Truth);

    /// <summary>The three answers to "where is it?", and in a solid body the slices through each inclusion.</summary>
    public Markup Shapes() => Markup.Join(
        Page.Gallery(
            page.Show(shaded?.Labels() ?? figures.Labels(), $"""
                {Overlap(detection.Fit.Mask)}The fit finds {detection.Finding()}.
                {(shaded is null ? "" : "The shadows fall straight down.")}
                """),
            page.Show(shaded?.Factorization() ?? figures.Factorization(), $"""
                {Overlap(detection.FactorizationMask)}The {(shaded is null ? "line" : "surface")} encloses the cells
                whose Picard series converges, with {Wording.Counted(detection.Cutoff, "singular value")}.
                """),
            page.Show(
                shaded?.Monotonicity() ?? figures.Monotonicity(),
                    $"{Overlap(detection.MonotonicityMask)}{OuterBound()}")),
        Slices());

    /// <summary>What lies behind them.</summary>
    public Markup Details()
    {
        if (shaded is null)
        {
            page.Omit(((string[])["factorization", "monotonicity"]).Select(name => $"{subfolder}figures/{name}_slice"));
            return Page.Gallery(SingularValues(), Fit(figures), Nonlinear());
        }

        Point through = detection.Fit.Inclusions is [var largest, ..] ? largest.Centroid : scene.Domain.Centroid;
        var level = new Slice(scene, detection.Grid, normal: 2, through);
        return Page.Gallery(
            SingularValues(),
            Fit(On(level, tag: "")),
            Nonlinear(),
            page.Show(On(level, "_slice").Factorization(), $"The indicator, at the same height as the bounded fit."),
            page.Show(On(level, "_slice").Monotonicity(), $"Each ball's largest β, at that height."));
    }

    public Markup Inclusions() => detection.Fit.Inclusions.Count == 0 ? default : Page.Table(
        "Inclusions",
        ["Inclusion", "Centre x", "Centre y", .. shaded is null ? ["Area"] : (string[])["Centre z", "Volume"], "σ/σ₀"],
        [.. detection.Fit.Inclusions.Select((inclusion, i) => (string[])
        [
            $"{i + 1}, {inclusion.Sign.Word()}",
            .. inclusion.Centroid.Coordinates(detection.Grid.Dimension).Select(Length),
            $"{inclusion.Measure:G3}",
            Wording.Ratio(inclusion.Ratio),
        ])]);

    private static string Suffix(string? data) => data is null ? "" : $", {data}";

    private static string SliceTag(int inclusion, int normal) => $"_{inclusion + 1}_{"xyz"[normal]}";

    private DetectionFigures On(Slice slice, string tag) => new(
        detection, scene, subfolder + "figures/", $"{Suffix(data)}, {slice.Axes[2]} = {Length(slice.Offset)}", slice,
            tag);

    /// <summary>A row for each inclusion: from above, from the front and from the side.</summary>
    private Markup Slices()
    {
        LabelledPiece[] pieces = [.. detection.Fit.Inclusions.Take(shaded is null ? 0 : Segmentation.MostInclusions)];
        page.Omit(
            from n in Enumerable.Range(pieces.Length, Segmentation.MostInclusions - pieces.Length)
            from normal in Enumerable.Range(0, 3)
            select $"{subfolder}figures/labels{SliceTag(n, normal)}");

        Markup Row(LabelledPiece piece, int n) => Page.Gallery(((int[])[2, 1, 0]).Select(normal => page.Show(
            On(new Slice(scene, detection.Grid, normal, piece.Centroid), SliceTag(n, normal)).Labels(),
            $"<b>Inclusion {n + 1}</b> from {(normal == 2 ? "above" : normal == 1 ? "the front" : "the right")}.")));
        Markup[] rows = [.. pieces.Select(Row)];
        return rows.Length <= OpenRows
            ? Markup.Join(rows)
            : Markup.Join([.. rows[..OpenRows], Page.Folded("The smaller inclusions", Markup.Join(rows[OpenRows..]))]);
    }

    private Markup Fit(DetectionFigures source) => page.Show(source.Fit(), $"""
        The conductivity behind the best estimate. It accounts for {100 * detection.Fit.Explained:F1}% of the data.
        """);

    private Markup Nonlinear() => page.Show(shaded?.Nonlinear() ?? figures.Nonlinear(), $"""
        {Overlap(detection.NonlinearMask)}An <b>outer bound</b> too: the centres of the balls whose whole effect, not
        only its linear part, the data outweigh.
        {(detection.IsIndefinite ? "No theorem backs it for this anomaly." : "")}
        """);

    private Markup SingularValues() => page.Show(figures.SingularValues(), $"""
        {detection.Spectrum.Rank} of {detection.Spectrum.Values.Length} stand above the error floor of
        {detection.Spectrum.Floor.Brief()}, and {detection.Cutoff} are
        {(detection.Options.Cutoff is null ? "used" : "used, as asked")}.
        The largest is {detection.Spectrum.Norm:G3}.
        """);

    /// <summary>To a tenth of a cell.</summary>
    private string Length(double value) =>
        value.ToString($"F{Math.Max(0, (int)Math.Ceiling(-Math.Log10(detection.Grid.CellSide / 10)))}")
            .Replace('-', '−');

    private Markup Overlap(Image<bool> mask) =>
        truth is null ? default : Markup.Of($"<b>Overlap {mask.Overlap(truth):F2}.</b> ");

    private Markup OuterBound()
    {
        if (detection.Spectrum.Norm == 0)
            return Markup.Of($"L is zero, so there is no <b>outer bound</b> to draw.");
        if (detection.IsIndefinite)
        {
            return Markup.Of($"""
                An <b>outer bound</b>, not the shape: the smallest set found whose effect outweighs the data in both
                signs (the indefinite variant).
                """);
        }

        string source = detection.Options.Contrast is null ? ", a cautious estimate from the data" : "";
        return Markup.Of($"""
            An <b>outer bound</b>, not the shape: every ball inside the anomaly passes if its contrast is at least
            α = {detection.Contrast:G3}{source}.
            """);
    }
}
