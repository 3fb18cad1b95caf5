using System.Text.Json.Nodes;
using EitCluster.Coordinator.Reports;
using EitCluster.Detection;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Coordinator.Results;

/// <summary>A detection as scripts read it: its images, and its part of <c>summary.json</c>.</summary>
internal static class DetectionFiles
{
    public static void Write(string folder, DetectionResult detection)
    {
        int n = detection.Grid.Size;
        string Named(string name) => Path.Combine(folder, name + ".npy");
        NpyFile.Write(Named("factorization"), new Matrix(n, n, detection.Factorization.Values));
        NpyFile.Write(Named("factorization_mask"), n, n, detection.FactorizationMask.Values);
        NpyFile.Write(Named("monotonicity"), new Matrix(n, n, detection.Monotonicity.Values));
        NpyFile.Write(Named("monotonicity_mask"), n, n, detection.MonotonicityMask.Values);
        NpyFile.Write(Named("monotonicity_nonlinear_mask"), n, n, detection.NonlinearMask.Values);
        NpyFile.Write(Named("fit"), new Matrix(n, n, detection.Fit.Values.Values));
        NpyFile.Write(Named("labels"), n, n, detection.Fit.Labels.Values);
    }

    /// <param name="truth">The true pixels, if known, to measure the masks against.</param>
    public static JsonObject Summary(DetectionResult detection, IReadOnlyList<Shape> truth)
    {
        Box square = detection.Grid.Cube;
        return new JsonObject
        {
            ["sign"] = detection.Sign.Word(),
            ["grid"] = detection.Grid.Size,
            ["extent"] = new JsonArray(square.Min.X, square.Max.X, square.Min.Y, square.Max.Y),
            ["noise_level"] = detection.Options.NoiseLevel,
            ["error_floor"] = detection.Spectrum.Floor,
            ["cutoff"] = detection.Cutoff,
            ["ball_radius"] = detection.Options.BallRadius,
            ["contrast"] = detection.Contrast,
            ["beta"] = detection.Beta,
            ["monotonicity_variant"] = detection.IsIndefinite ? "indefinite" : "definite",
            ["fit_explains"] = detection.Fit.Explained,
            ["inclusions"] = new JsonArray([.. detection.Fit.Inclusions.Select(Describe)]),
            ["overlap"] = detection.Grid.Truth(truth) is { } cells ? Overlaps(detection, cells) : null,
        };
    }

    private static JsonObject Describe(LabelledPiece inclusion) => new()
    {
        ["sign"] = inclusion.Sign.Word(),
        ["center"] = new JsonArray(inclusion.Centroid.X, inclusion.Centroid.Y),
        ["area"] = inclusion.Measure,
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
