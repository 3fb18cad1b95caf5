using EitCluster.Coordinator.Reports;
using EitCluster.Coordinator.Results;
using EitCluster.Coordinator.Runs;
using EitCluster.Evaluation;
using EitCluster.Forward;
using EitCluster.Sampling;
using EitCluster.Sfem;
using EitCluster.Shell;
using EitCluster.Studies;
using static EitCluster.Coordinator.Reports.Wording;

namespace EitCluster.Coordinator.Commands;

/// <summary>What a run would do, in words. Nothing here depends on the machine.</summary>
internal sealed class Forecast(RunPlan plan, SamplingSettings sampling)
{
    private readonly Study study = plan.Study;

    public void Print(TextWriter output)
    {
        var layout = new SamplingPlan(sampling, study.Currents, plan.Blocks);
        output.WriteLine(study.Title.Printable());
        output.Entry("mesh", Mesh());
        output.Entry("currents", Currents());
        output.Entry("pixels", Pixels());
        output.Entry("solver", Solver(), plan.Solver.Note);
        output.Entry("sampling", Sampling(layout), layout.RoundedUp ? $"rounded up from {sampling.Samples:N0}" : null);
        output.Entry("levels", sampling.Levels == 1 ? LevelsAdvice(layout) : Levels(layout));
        output.Entry(
            "sensitivity",
            study.Sensitivity ? $"{SensitivityModel.SolvesPerSample(plan.Conductivity):N0} solves for each sample"
                : null);
        output.Entry("cross-check", CrossCheck());
        output.Entry("detection", Detection());
        output.Entry("theorems", Hypotheses.Of(plan));
    }

    private string?[] Mesh() =>
    [
        $"{TerminalSummary.Mesh(plan.Body)}, {plan.Body.Outline.Length:N0} of them on the anomaly's outline",
        plan.Meshed.Error switch
        {
            null => null,
            { Limit: null } => $"refined to meet the tolerance of {study.MeshTolerance?.Brief()}",
            { Limit: var limit } =>
                $"the tolerance of {study.MeshTolerance?.Brief()} is out of reach. What limits it is {limit}",
        },
    ];

    private string Currents() =>
        (study.Electrodes is { } electrodes
            ? $"{study.Currents} patterns on {electrodes.Count} electrodes"
            : $"{study.Currents:N0} {(study.Dimension == 2 ? "Fourier modes" : "spherical harmonics")}")
        + (plan.Blocks > 1 ? $", in {plan.Blocks} blocks" : "");

    private IEnumerable<string> Pixels()
    {
        const int MostListed = 20;
        yield return $"{study.Pixels.Count:N0}, with {Counted(plan.Conductivity.Variables, "random variable")}, "
            + $"in a background of conductivity {study.Domain.Conductivity:G6}"
            + (study.Backgrounds.Count > 0 ? $" with {Counted(study.Backgrounds.Count, "known part")}" : "");
        foreach ((int q, Pixel pixel) in study.Pixels.Index().Take(MostListed))
        {
            (Contrast contrast, Expansion field) = (plan.Contrast.Pixels[q], plan.Conductivity.Pixels[q]);
            string kind = contrast.Condition == ContrastCondition.Neither ? "indefinite" : contrast.Condition.Keyword();
            yield return $"\"{pixel.Name.Shortened()}\": {kind}; " + (pixel.Law is FieldLaw
                ? $"mean ≤ {contrast.Mean:G5}, harmonic mean ≥ {contrast.HarmonicMean:G5}; "
                    + $"{Counted(field.Terms, "term")}, with {100 * field.VarianceKept:F1}% of the variance"
                : $"mean {contrast.Mean:G5}, harmonic mean {contrast.HarmonicMean:G5}");
        }

        if (study.Pixels.Count > MostListed)
            yield return $"and {study.Pixels.Count - MostListed:N0} more";
    }

    private string Solver() =>
        $"{plan.Model.Kind.Keyword()}: {plan.Model.Unknowns:N0} unknowns, and about "
        + $"{plan.Model.FlopsPerSample.Brief()} floating-point operations a sample";

    private string Sampling(SamplingPlan layout)
    {
        if (sampling.Table is { } table)
            return $"the {Counted(table.Rows.Rows, "row")} of {table.Source}";
        string samples = $"{layout.Samples:N0} samples ({sampling.Method.Keyword()}, seed {sampling.Seed})";
        return sampling.Tolerance is { } tolerance
            ? $"until the error is below {tolerance.Brief()}, with at most {samples}"
            : samples;
    }

    private IEnumerable<string?> Levels(SamplingPlan layout)
    {
        var levels = Runs.Levels.Of(plan, sampling.Levels);
        bool isOpen = sampling.Tolerance is not null;
        return levels.Describe(isOpen ? 1 : layout.Samples, sampling.Levels)
            .Prepend(isOpen && levels.All.Count > 1 ? "for each sample:" : null);
    }

    /// <summary>The pilot is run only for samples that would take some seconds.</summary>
    private string?[] LevelsAdvice(SamplingPlan layout)
    {
        const double FlopsWorthSaving = 2e11, GainWorthTelling = 3, LikelySamplesToTolerance = 4096;
        double samples =
            sampling.Tolerance is null ? layout.Samples : Math.Min(layout.Samples, LikelySamplesToTolerance);
        return sampling.Table is null && samples * CheaperModels.Cost(plan.Model) >= FlopsWorthSaving
            && Runs.Levels.Of(plan, wanted: null).Gain is >= GainWorthTelling and double gain
                ? ["try sampling.levels = \"auto\"", $"cheaper models could save a factor of about {gain:N0} in work"]
                : [];
    }

    private string?[] CrossCheck()
    {
        (int degree, string? note) = plan.WhyNoSfem is { } reason
            ? (0, reason)
            : StochasticFem.Plan(plan.Solver.Operator!, plan.Conductivity, plan.SfemDegree, plan.SfemBudget);
        double polynomials = ChaosBasis.Count(plan.Conductivity.Variables, degree);
        return degree == 0
            ? [$"skipped: {note}"]
            : [$"SFEM of degree {degree}, with {Counted((long)polynomials, "polynomial")}", note];
    }

    private string?[] Detection() =>
    [
        $"{string.Join(" × ", Enumerable.Repeat(study.Detection.Grid, study.Dimension))} cells, "
        + $"balls of radius {study.Detection.BallRadius:G4}",
        study.Noise is { } noise ? $"and again with noise of level {noise.Level.Brief()}" : null,
    ];
}
