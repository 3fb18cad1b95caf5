using System.Text.Json.Nodes;
using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Reports;
using EitCluster.Detection;
using EitCluster.Instruments;
using EitCluster.Shell;

namespace EitCluster.Coordinator.Results;

/// <summary>The outcome of <c>eit detect</c> for scripts and for the terminal.</summary>
internal static class DetectSummary
{
    private const int Format = 1;

    public static void Write(string folder, DetectOutcome outcome)
    {
        JsonObject detection = DetectionFiles.Summary(outcome.Detection, truth: []);
        detection["noise_source"] = outcome.NoiseSource;
        foreach ((JsonNode? entry, LabelledPiece piece) in detection["inclusions"]!.AsArray()
            .Zip(outcome.Detection.Fit.Inclusions))
            entry!["evidence"] = outcome.Evidence(piece);
        var summary = new JsonObject
        {
            ["format"] = Format,
            ["command"] = "detect",
            ["version"] = Page.Version,
            ["title"] = outcome.Title,
            ["input"] = outcome.Request.Input,
            ["study"] = outcome.Study,
            ["currents"] = outcome.Detection.Spectrum.Values.Length,
            ["detection"] = detection,
            ["measurements"] = outcome.Tank is { } tank ? Describe(tank) : null,
            ["warnings"] = new JsonArray([.. outcome.Warnings.Select(warning => JsonValue.Create(warning))]),
            ["seconds"] = outcome.Seconds,
        };
        JsonFile.Write(Path.Combine(folder, "summary.json"), summary);
    }

    public static void Print(TextWriter output, DetectOutcome outcome)
    {
        DetectionResult detection = outcome.Detection;
        string estimated = detection.Options.Contrast is null ? " (estimated)" : "";
        output.WriteLine($"{outcome.Title.Printable()}: found {outcome.Finding}");
        foreach (LabelledPiece piece in detection.Fit.Inclusions)
            output.Entry(piece.Sign.Word(), Describe(piece, outcome));
        output.Entry("sign of data", detection.Sign.Word());
        output.Entry(
            "noise level",
            $"{detection.Options.NoiseLevel.Brief()} ({outcome.NoiseSource})"
                + (outcome.Tank is { } own ? $" of L; {own.ReadingNoise.Brief()} of the readings" : ""));
        output.Entry(
            "background", outcome.Tank?.Backgrounds.Select(each => $"{each.Name}: σ/σ₀ {each.Ratio.Brief()}") ?? []);
        output.Entry("cut-off", $"{detection.Cutoff} of {detection.Spectrum.Values.Length} singular values");
        output.Entry("contrast", $"{detection.Contrast:G3}{estimated}");
        output.Entry("domain", outcome.Study is { } study ? $"from {study}" : null);
        output.Entry("report", Path.Combine(outcome.Request.Folder, "report.html"));
        output.Entry(
            "series", outcome.Series is null ? null : Path.Combine(outcome.Request.Folder, SeriesPage.FileName));
    }

    private static string Describe(LabelledPiece piece, DetectOutcome outcome)
    {
        int dimension = outcome.Detection.Grid.Dimension;
        string place = string.Join(", ", piece.Centroid.Coordinates(dimension).Select(x => $"{x:G3}"));
        return $"at ({place}), {(dimension == 2 ? "area" : "volume")} {piece.Measure:G3}, σ/σ₀ "
            + $"{Wording.Ratio(piece.Ratio)}"
            + (outcome.EvidenceInWords(piece) is { } evidence ? $", evidence {evidence}" : "");
    }

    private static JsonObject Describe(TankData tank) => new()
    {
        ["electrodes"] = tank.Electrodes.Count,
        ["frames"] = tank.Frames,
        ["values_used"] = tank.ValuesUsed,
        ["values_missing"] = tank.ValuesMissing,
        ["conductivity"] = tank.Conductivity,
        ["conductivity_drift"] = tank.ConductivityDrift,
        ["contact_impedances"] = new JsonArray([.. tank.ContactImpedances.Select(z => JsonValue.Create(z))]),
        ["reference_residual"] = tank.ReferenceResidual,
        ["reciprocity_error"] = tank.ReciprocityError,
        ["reading_noise"] = tank.ReadingNoise,
        ["reference_model"] = tank.ReferenceKind,
        ["background_ratios"] = new JsonArray([.. tank.Backgrounds.Select(each => JsonValue.Create(each.Ratio))]),
        ["frames_vary"] = tank.FramesVary,
        ["explained"] = tank.Verdict is null,
    };
}
