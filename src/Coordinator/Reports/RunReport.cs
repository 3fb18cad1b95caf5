using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Coordinator.Results;
using EitCluster.Coordinator.Runs;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Reports;

/// <summary>The <c>report.html</c> of <c>eit run</c>: the answer first, then the reasons to believe it.</summary>
internal static class RunReport
{
    public static void Write(string folder, RunResult run)
    {
        Study study = run.Study;
        var page = new Page(study.Title);
        var scene = Scene.Of(study);
        Scene merged = scene with { Outlines = AnomalyOutlines(run.Plan.Body.Mesh) };
        var clean = new DetectionView(page, run.Detection, merged, data: run.Noisy is null ? null : "clean");
        DetectionView? noisy = run.Noisy is { } map ? new(page, map.Detection, merged, "noisy/", "noisy") : null;
        var accuracy = new AccuracySections(page, run);
        var body = new BodySections(page, run, scene);
        page.Write(
            folder,
            Lead(run),
            Page.Section("Detected shapes", Shapes(run, clean, noisy)),
            Page.Section("Singular values and further images", clean.Details(), noisy?.Details() ?? default),
            accuracy.Sampling(),
            accuracy.CrossCheck(),
            accuracy.Budget(),
            SensitivitySection.Of(page, run, scene),
            body.Contrast(),
            body.Mesh(),
            EffortSection.Of(page, run),
            Reproduction(study));
    }

    /// <summary>Without the edges that pixels share, which no method looks for.</summary>
    private static Point[][] AnomalyOutlines(Mesh mesh) =>
        mesh.Dimension == 2 ? [.. mesh.Loops(region => region > 0)] : [];

    private static Markup Lead(RunResult run)
    {
        (Tone tone, string headline) = run.Verdict switch
        {
            Verdict.Agree => (Tone.Good, "Sampling and SFEM agree"),
            Verdict.Disagree => (Tone.Bad, "The cross-check disagrees: do not rely on these results"),
            Verdict.Inconclusive => (Tone.Warning, "The cross-check is inconclusive"),
            _ => (Tone.Warning, "The cross-check was skipped"),
        };
        string reason = TerminalSummary.CrossCheck(run).Sentence();
        return Markup.Join(
            Page.Verdict(tone, headline, $"{reason} Detection finds {run.Detection.Finding()}."),
            Page.Warnings(Cautions(run)),
            Page.Facts(
                ("Samples", $"{run.Sampling.Estimate.Samples:N0}"),
                ("Standard error", run.Sampling.Estimate.RelativeStandardError.Brief()),
                ("Total error", run.Budget.Total.Brief()),
                ("Solver", run.Plan.Model.Kind.Keyword()),
                ("Mesh unknowns", $"{run.Plan.Body.Basis.Count:N0}"),
                ("Time", Wording.Duration(run.Timings.Elapsed))));
    }

    private static IEnumerable<string> Cautions(RunResult run)
    {
        if (run.MeshShortfall is { } shortfall)
            yield return shortfall + ".";
        if (run.Sampling.ToleranceMet == false)
            yield return "the samples ran out before the tolerance was met. Go on with a larger --samples.";
        if (run.Plan.Contrast.Anomaly.Condition == ContrastCondition.Neither)
            yield return "neither contrast condition holds, so the theorems do not promise that the masks are right.";
    }

    private static IEnumerable<Markup> Shapes(RunResult run, DetectionView clean, DetectionView? noisy)
    {
        yield return Page.Paragraph($"""
            The methods see only L = E Λ(σ) − Λ(σ₀), the noise level and the contrast. The dashed true outlines are
            drawn afterwards, and overlap is intersection over union with them.
            """);
        if (noisy is null)
        {
            yield return clean.Shapes();
            yield break;
        }

        yield return Page.Subsection("Clean data", clean.Shapes());
        yield return Page.Subsection($"With {run.Study.Noise!.Level.Percent()} noise", noisy.Shapes());
    }

    private static Markup Reproduction(Study study) => Page.Section(
        "Reproducing this run",
        Page.Paragraph($"""
            <code>{StudyWriter.FileName}</code>, beside this report, holds every setting and the seed. With EitCluster
            {Page.Version} on the same kind of processor, this gives the same bits on any number of threads or machines:
            """),
        Page.Code($"eit run {StudyWriter.FileName} --out again"),
        Page.Folded(StudyWriter.FileName, Page.Code(StudyWriter.Text(study))));
}
