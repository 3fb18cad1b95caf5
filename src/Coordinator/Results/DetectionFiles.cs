using System.Text.Json.Nodes;
using EitCluster.Coordinator.Reports;
using EitCluster.Detection;
using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Results;

/// <summary>A detection as scripts read it: its images, and its part of <c>summary.json</c>.</summary>
internal static class DetectionFiles
{
    public static void Write(string folder, DetectionResult detection)
    {
        (string Name, Array Values)[] images =
        [
            Written("labels", detection.Fit.Labels),
            Written("fit", detection.Fit.Values),
            Written("factorization", detection.Factorization),
            Written("factorization_mask", detection.FactorizationMask),
            Written("monotonicity", detection.Monotonicity),
            Written("monotonicity_mask", detection.MonotonicityMask),
            Written("monotonicity_nonlinear_mask", detection.NonlinearMask),
        ];
        VtkFiles.WriteImages(folder, detection.Grid, images);

        (string, Array) Written<T>(string name, Image<T> image)
            where T : struct
        {
            NpyFile.Write(Path.Combine(folder, name + ".npy"), image.Grid.Shape, image.Values);
            return (name, image.Values);
        }
    }

    /// <param name="truth">The true pixels, if known, to measure the masks against.</param>
    public static JsonObject Summary(DetectionResult detection, IReadOnlyList<Shape> truth)
    {
        (Box cube, int d) = (detection.Grid.Cube, detection.Grid.Dimension);
        return new JsonObject
        {
            ["sign"] = detection.Sign.Word(),
            ["grid"] = detection.Grid.Size,
            ["extent"] = Numbers(Enumerable.Range(0, d).SelectMany(axis => new[] { cube.Min[axis], cube.Max[axis] })),
            ["noise_level"] = detection.Options.NoiseLevel,
            ["error_floor"] = detection.Spectrum.Floor,
            ["cutoff"] = detection.Cutoff,
            ["ball_radius"] = detection.Options.BallRadius,
            ["contrast"] = detection.Contrast,
            ["beta"] = detection.Beta,
            ["monotonicity_variant"] = detection.IsIndefinite ? "indefinite" : "definite",
            ["fit_explains"] = detection.Fit.Explained,
            ["inclusions"] = new JsonArray([.. detection.Fit.Inclusions.Select(piece => Describe(piece, d))]),
            ["overlap"] = detection.Grid.Truth(truth) is { } cells ? Overlaps(detection, cells) : null,
        };
    }

    private static JsonArray Numbers(IEnumerable<double> values) => new([.. values.Select(x => JsonValue.Create(x))]);

    private static JsonObject Describe(LabelledPiece inclusion, int dimension) => new()
    {
        ["sign"] = inclusion.Sign.Word(),
        ["center"] = Numbers(inclusion.Centroid.Coordinates(dimension)),
        [dimension == 2 ? "area" : "volume"] = inclusion.Measure,
        ["ratio"] = inclusion.Ratio,
    };

    private static JsonObject Overlaps(DetectionResult detection, Image<bool> truth) => new()
    {
        ["factorization"] = detection.FactorizationMask.Overlap(truth),
        ["monotonicity"] = detection.MonotonicityMask.Overlap(truth),
        ["monotonicity_nonlinear"] = detection.NonlinearMask.Overlap(truth),
        ["labels"] = detection.Fit.Mask.Overlap(truth),
    };
}
