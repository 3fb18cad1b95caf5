using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Detection;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Reports;

/// <summary>One detection's figures, each with the words that say how to read it.</summary>
/// <param name="subfolder">Empty, or <c>noisy/</c>.</param>
/// <param name="data">Names the data in the figures' titles, when a report has two kinds.</param>
internal sealed class DetectionView(
    Page page, DetectionResult detection, Scene scene, string subfolder = "", string? data = null)
{
    private readonly DetectionFigures figures =
        new(detection, scene, subfolder + "figures/", data is null ? "" : $", {data}");
    private readonly Image<bool>? truth = detection.Grid.Truth(scene.Truth);

    /// <summary>The three answers to "where is it?".</summary>
    public Markup Shapes() => Page.Gallery(
        page.Show(figures.Labels(), $"{Overlap(detection.Fit.Mask)}The fit finds {detection.Finding()}."),
        page.Show(figures.Factorization(), $"""
            {Overlap(detection.FactorizationMask)}The line encloses the cells whose Picard series converges, with
            {Wording.Counted(detection.Cutoff, "singular value")}.
            """),
        page.Show(figures.Monotonicity(), $"{Overlap(detection.MonotonicityMask)}{OuterBound()}"));

    /// <summary>What lies behind them.</summary>
    public Markup Details() => Page.Gallery(SingularValues(), Fit(), Nonlinear());

    public Markup Inclusions() => detection.Fit.Inclusions.Count == 0 ? default : Page.Table(
        "Inclusions",
        ["Inclusion", "Centre x", "Centre y", "Area", "σ/σ₀"],
        [.. detection.Fit.Inclusions.Select((inclusion, i) => new[]
        {
            $"{i + 1}, {inclusion.Sign.Word()}", Length(inclusion.Centroid.X), Length(inclusion.Centroid.Y),
            $"{inclusion.Measure:G3}", Wording.Ratio(inclusion.Ratio),
        })]);

    private Markup Fit() => page.Show(figures.Fit(), $"""
        The conductivity behind the best estimate. It accounts for {100 * detection.Fit.Explained:F1}% of the data.
        """);

    private Markup Nonlinear() => page.Show(figures.Nonlinear(), $"""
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
        value.ToString($"F{Math.Max(0, (int)Math.Ceiling(-Math.Log10(detection.Grid.CellSide / 10)))}");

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
