using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Detection;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Instruments;

namespace EitCluster.Coordinator.Reports;

/// <summary>The <c>report.html</c> of <c>eit detect</c>.</summary>
internal static class DetectReport
{
    public static void Write(string folder, DetectOutcome outcome)
    {
        var page = new Page(outcome.Title);
        var view = new DetectionView(page, outcome.Detection, outcome.Scene);
        (Markup linearised, bool isExplained) = (Linearised(page, outcome), outcome.Tank?.Verdict is null);
        page.Write(
            folder,
            Lead(outcome),
            isExplained ? default : linearised,
            Page.Section("Detected shapes", Orientation(outcome), view.Shapes(), view.Inclusions(), Evidence(outcome)),
            isExplained ? linearised : default,
            Page.Section("Singular values and further images", view.Details()),
            outcome.Tank is { } tank ? Measurements(tank) : default,
            Page.Section("Reproducing this", Page.Code(CommandLine(outcome.Request))));
    }

    /// <summary>What the eigenvalues say, as a sentence.</summary>
    public static string SignInWords(AnomalySign sign) => sign switch
    {
        AnomalySign.Conductive => "L is negative: the anomaly conducts better than the background.",
        AnomalySign.Resistive => "L is positive: the anomaly conducts worse than the background.",
        AnomalySign.Both => "L has both signs, so the Monotonicity Method runs in its indefinite variant.",
        _ => "No singular value of L stands above the noise.",
    };

    private static Markup Lead(DetectOutcome outcome)
    {
        DetectionResult detection = outcome.Detection;
        string contrast = detection.Options.Contrast is null ? "Contrast α (estimated)" : "Contrast α";
        return Markup.Join(
            outcome.Tank?.Verdict is { } verdict
                ? Page.Verdict(Tone.Bad, $"Found {outcome.Finding}", $"{verdict.TrimEnd('.').Sentence()}")
                : Page.Verdict(Tone.Neutral, $"Found {outcome.Finding}", $"{SignInWords(detection.Sign)}"),
            Page.Warnings(outcome.Warnings.Where(warning => warning != outcome.Tank?.Verdict)),
            Page.Facts(
                ("Currents", $"{detection.Spectrum.Values.Length}"),
                ($"Noise level ({outcome.NoiseSource})", detection.Options.NoiseLevel.Brief()),
                ("Singular values used", $"{detection.Cutoff}"),
                (contrast, $"{detection.Contrast:G3}"),
                ("Time", Wording.Duration(outcome.Seconds))));
    }

    private static Markup Linearised(Page page, DetectOutcome outcome)
    {
        const string Name = "figures/linearised";
        if (outcome.Linearised is not { Grid: var grid } image)
        {
            page.Omit(Name);
            return default;
        }

        int strongest = grid.Inside.MaxBy(cell => Math.Abs(image[cell]));
        Slice? slice = grid.Dimension == 3 ? new Slice(outcome.Scene, grid, normal: 2, grid.Center(strongest)) : null;
        Figure figure = new DetectionFigures(outcome.Detection, outcome.Scene, "figures/", "", slice)
            .Contrasts("linearised", "One linearised step", image);
        return Page.Section(
            "The image that assumes no shape",
            Page.Gallery(page.Show(figure, $"""
                Blurred, and too faint for strong contrasts, but it holds whatever changed since the reference.
                """)),
            outcome.Series is null ? default : Page.Paragraph($"""
                <a href="{SeriesPage.FileName}">The player</a> shows such an image of every frame.
                """));
    }

    private static Markup Evidence(DetectOutcome outcome) =>
        outcome is { Tank: not null, Detection.Fit.Inclusions: [_, ..] pieces }
            ? Page.Paragraph($"""
                The evidence for each is the log-likelihood that is lost without it, when the errors of the model may
                grow in its place: {string.Join(", ", pieces.Select(outcome.EvidenceInWords))}.
                """)
            : default;

    private static Markup Orientation(DetectOutcome outcome)
    {
        if (outcome.Scene.Electrodes is not ArcElectrodes electrodes)
            return default;
        double[] angles = electrodes.AnglesDegrees;
        string direction = double.SinPi((angles[1] - angles[0]) / 180) > 0 ? "counter-clockwise" : "clockwise";
        return Page.Paragraph($"""
            Electrode 1, in orange, is at {angles[0]:G4}°, and the numbers run {direction}. Compare that with the tank:
            a wrong start angle turns the images and a wrong direction mirrors them, and the data cannot tell.
            """);
    }

    private static Markup Measurements(TankData tank) => Page.Section(
        "Measurements",
        Page.Paragraph($"""
            The empty tank was fitted to the reference, and the images come from the change since. The Factorization and
            Monotonicity tests use the {tank.Difference.Rows} current patterns that were both injected and measured; the
            fit uses every value.
            """),
        Page.Table("Measurements", ["Quantity", "Value"],
        [
            ["Frames averaged", $"{tank.Frames:N0}"],
            ["Values used", $"{tank.ValuesUsed:N0}"],
            ["Values missing", $"{tank.ValuesMissing:N0}"],
            ["Background conductivity, in the data's units", $"{tank.Conductivity:G4}"],
            ["Its change since the reference", $"{100 * tank.ConductivityDrift:+0.00;−0.00;0}%"],
            ["Contact impedances", $"{tank.ContactImpedances.Min().Brief()} to {tank.ContactImpedances.Max().Brief()}"],
            ["Reference left unexplained by the model", tank.ReferenceResidual.Percent()],
            ["Model of the reference", tank.ReferenceKind],
            ["Noise of the readings", tank.ReadingNoise.Percent()],
            ["Departure from reciprocity", tank.ReciprocityError.Percent()],
        ]));

    private static string CommandLine(DetectRequest request)
    {
        (string Flag, object? Value)[] flags =
        [
            ("--study", request.Study), ("--noise-level", request.NoiseLevel), ("--cutoff", request.Cutoff),
            ("--contrast", request.Contrast), ("--grid", request.Grid), ("--out", request.Folder),
        ];
        IEnumerable<string> given =
            flags.Where(o => o.Value is not null).SelectMany(o => new[] { o.Flag, $"{o.Value}" });
        return Wording.ShellLine(["eit", "detect", request.Input, .. given]);
    }
}
