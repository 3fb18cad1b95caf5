using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Coordinator.Results;
using EitCluster.Coordinator.Runs;
using EitCluster.Forward;
using EitCluster.Meshing;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Reports;

/// <summary>The parts of a run's report that describe the body: its conductivities and its mesh.</summary>
internal sealed class BodySections(Page page, RunResult run, Scene scene)
{
    public Markup Contrast()
    {
        ContrastConditions contrast = run.Plan.Contrast;
        string[] names = [.. run.Study.Pixels.Select(pixel => pixel.Name)];
        Markup words = Page.Paragraph($"""
            The theorems need, throughout the anomaly, either (a) 1/E(1/σ) ≥ σ₀(1 + α) or (b) E σ ≤ σ₀(1 − α), for some
            α above 0. Here
            {(run.Study.Backgrounds.Count == 0 ? $"σ₀ = {run.Study.Domain.Conductivity:G4}"
                : "σ₀ is the known background")},
            and
            <b>{TerminalSummary.Contrast(contrast.Anomaly)}</b>.
            """);
        Markup table = Page.Table(
            "Pixels",
            ["Pixel", "1/E(1/σ)", "E σ", "Condition", "α"],
            [.. names.Zip(contrast.Pixels, Row)]);
        Markup picture = page.Show(ContrastFigure.Of(contrast.Pixels, names), $"""
            Condition (a) asks for every diamond to lie right of the line, (b) for every dot to lie left of it.
            """);
        return Page.Section("Contrast condition", words, Page.Beside(picture, Markup.Join(table, Fields())));
    }

    public Markup Mesh()
    {
        Mesh mesh = run.Plan.Body.Mesh;
        (Figure whole, Figure detail) = MeshFigures.Of(mesh, scene);
        string closeUp = mesh.Dimension == 2 ? "Round the anomaly's smallest triangle." : "The faces on its surface.";
        string currents = scene.Electrodes is { Count: var count } ? $"through {count} electrodes"
            : mesh.Dimension == 2 ? "in Fourier modes" : "in spherical harmonics";
        return Page.Section(
            "Mesh",
            Page.Paragraph($"""
                {mesh.Nodes.Length:N0} nodes and {mesh.Cells.Length:N0} {mesh.CellName} of order
                {run.Plan.Body.Basis.Order}, with {run.Plan.Body.Basis.Count:N0} unknowns, carry
                {Wording.Counted(run.Plan.Model.Currents, "current")} {currents}. The
                <code>{run.Plan.Model.Kind.Keyword()}</code> solver works with {run.Plan.Model.Unknowns:N0} unknowns per
                sample. {run.Plan.Solver.Note?.Sentence()}
                """),
            Page.Beside(
                page.Show(whole, $"The mesh follows every pixel's outline."),
                page.Show(detail, $"{closeUp}")));
    }

    private static string[] Row(string name, Contrast pixel) =>
    [
        name,
        $"{pixel.HarmonicMean:G4}",
        $"{pixel.Mean:G4}",
        pixel.Condition switch
        {
            ContrastCondition.Conductive => "(a)",
            ContrastCondition.Resistive => "(b)",
            _ => "neither",
        },
        pixel.Alpha is { } alpha ? $"{alpha:G3}" : "–",
    ];

    private Markup Fields()
    {
        string[][] rows =
        [
            .. from pixel in run.Study.Pixels.Zip(run.Plan.Conductivity.Pixels)
               where pixel.First.Law is FieldLaw
               select new[] { pixel.First.Name, $"{pixel.Second.Terms}", $"{100 * pixel.Second.VarianceKept:F1}%" },
        ];
        return rows.Length == 0 ? default : Markup.Join(
            Page.Paragraph($"A random field's two means are those at its least favourable points."),
            Page.Table("Random fields", ["Field", "Terms", "Variance kept"], rows));
    }
}
