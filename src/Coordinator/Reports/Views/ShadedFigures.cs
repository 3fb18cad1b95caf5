using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Detection;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Reports.Views;

/// <summary>What each method found in a solid body, as shapes inside it.</summary>
/// <param name="folder">Where the figures go, relative to the report, with a trailing slash.</param>
/// <param name="suffix">Tells the titles apart when a report shows two detections.</param>
internal sealed class ShadedFigures(DetectionResult detection, Scene scene, string folder, string suffix)
{
    private const int InclusionSteps = 24;

    private readonly GlassBody body =
        new(scene, Bearing.Showing(detection.Fit.Found.Select(each => each.Outline.Bounds)));

    public Figure Labels() => body.Show(
        folder + "labels",
        "Best estimate" + suffix,
        [.. detection.Fit.Found.Select(
            each => (Surface.Round([each.Outline], InclusionSteps), Material.Of(each.Label)))],
        [.. detection.Fit.Inclusions.Select(piece => piece.Centroid)]);

    public Figure Factorization() =>
        Show("factorization", "Factorization", detection.FactorizationMask, "detected shape");

    public Figure Monotonicity() =>
        Show("monotonicity", "Linearised monotonicity", detection.MonotonicityMask, detection.LinearBound());

    public Figure Nonlinear() =>
        Show("monotonicity_nonlinear", "Nonlinear monotonicity", detection.NonlinearMask, detection.NonlinearBound());

    private Figure Show(string name, string title, Image<bool> mask, string meaning) =>
        body.Show(folder + name, title + suffix, [(Surface.Round(mask), Material.Passing with { Name = meaning })]);
}
