using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Coordinator.Results;
using EitCluster.Coordinator.Runs;
using EitCluster.Sampling;
using EitCluster.Sfem;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Reports;

/// <summary>The parts of a run's report that say how far L can be trusted.</summary>
internal sealed class AccuracySections(Page page, RunResult run)
{
    private const string RelativeError = "relative to the norm of L", AllowanceFigure = "figures/cross_check";
    private const int HistoryRows = 7;

    public Markup Sampling()
    {
        (SamplingPlan plan, Estimate estimate) = (run.Sampling.Plan, run.Sampling.Estimate);
        string method = plan.Settings.Method == SamplingMethod.Sobol
            ? $"scrambled Sobol' points in {Wording.Counted(plan.Replicates, "independent replicate")}"
            : "plain Monte Carlo";
        string source = plan.Settings.Table is null
            ? $"drawn by {method} with seed {plan.Settings.Seed}"
            : "the rows of your table, taken as independent draws";
        Markup words = Page.Paragraph($"""
            L is the mean of {Wording.Counted(estimate.Samples, "sample")} of
            {Wording.Counted(run.Plan.Model.Variables, "random variable")}, {source}.
            Its relative standard error is {estimate.RelativeStandardError.Brief()},
            and its 95% interval is ±{estimate.RelativeInterval.Brief()}.
            {string.Join(' ', TerminalSummary.Remarks(run.Sampling).Select(Wording.Sentence))}
            """);
        Markup picture = page.Show(SamplingFigures.Convergence(run.Sampling.History, plan.Settings.Tolerance), $"""
            Plain Monte Carlo follows the slope 1/√N. Sobol' points do better on a few smooth variables.
            """);
        Markup table = Page.Table(
            "Sampling error",
            ["Samples", "Standard error", "95% interval"],
            [.. run.Sampling.History.TakeLast(HistoryRows).Select(Row)]);
        return Page.Section("Error against sample count", Page.Beside(picture, Markup.Join(words, table)));
    }

    public Markup CrossCheck()
    {
        if (run is not { CrossCheck: { } check, Sfem.Solution: { } sfem })
        {
            page.Omit(AllowanceFigure, SamplingFigures.EntriesFigure);
            return Page.Section("Cross-check", Page.Paragraph($"SFEM was skipped: {run.Sfem.Note}."), Audit());
        }

        Markup words = Page.Paragraph($"""
            The stochastic finite element method (SFEM) finds the same mean without drawing a sample, here from
            {Wording.Counted(sfem.BasisSize, "polynomial")} of degree up to {sfem.Degree}. The two means differ by
            <b>{run.Relative(check.Distance).Brief()}</b>, and their errors explain up to
            <b>{run.Relative(check.Allowance).Brief()}</b>, so they {(check.Agrees ? "agree" : "disagree")}.
            {run.Sfem.Note?.Sentence()}
            """);
        Markup entries = page.Show(SamplingFigures.Entries(run.Difference, sfem.Map), $"""
            The size of each entry of the difference. Currents too fine to reach the anomaly are left out.
            """);
        return Page.Section("Cross-check", Page.Beside(Markup.Join(words, Audit(), Allowance(check)), entries));
    }

    public Markup Budget()
    {
        ErrorBudget budget = run.Budget;
        Bar Source(string name, double? error, ErrorSource? source) =>
            new(name, error ?? 0, error?.Brief() ?? "not estimated", source == budget.Dominant);
        Figure bars = BarChart.OfErrors("figures/error_budget", "Error budget", RelativeError,
        [
            Source("sampling", budget.Sampling, ErrorSource.Sampling),
            Source("solver", budget.Solver, ErrorSource.Solver),
            Source("mesh", budget.Mesh, ErrorSource.Mesh),
            Source("SFEM truncation", budget.SfemTruncation, null),
        ]);
        Markup conclusion = budget.Total == 0 ? default : Page.Paragraph($"""
            <b>The {budget.Dominant.Keyword()} error dominates.</b> The errors add up to {budget.Total.Brief()}, so
            trust {Wording.Counted(budget.Digits, "digit")} of L. Further digits need {budget.Remedy}.
            """);
        string mesh = run.MeshError is { } second
            ? $"comes from a finer solution, with {second.ReferenceUnknowns:N0} unknowns, over the laws"
            : "is unknown, because this mesh is too large to refine";
        Markup method = Page.Paragraph($"""
            The sampling error is the 95% interval. The solver's is the larger of its bound and the audit's finding. The
            mesh's {mesh}. Truncation affects only the cross-check, and is not part of the total.
            """);
        return Page.Section(
            "Error budget",
            Page.Beside(page.Show(bars, $"All errors are in the Frobenius norm."), Markup.Join(conclusion, method)));
    }

    private static string[] Row(ErrorRecord error) =>
        [$"{error.Samples:N0}", $"{error.RelativeStandardError:0.0e0}", $"{error.RelativeInterval:0.0e0}"];

    private Markup Allowance(CrossCheck check)
    {
        Bar Amount(string name, double norm, bool standsOut = false) =>
            new(name, run.Relative(norm), run.Relative(norm).Brief(), standsOut);
        Figure bars = BarChart.OfErrors(AllowanceFigure, "Sampling against SFEM", RelativeError,
        [
            Amount("difference", check.Distance, standsOut: true),
            Amount("allowed", check.Allowance, standsOut: true),
            Amount("for sampling", check.Sampling),
            Amount("for truncation", check.Truncation),
            Amount("for the solver", check.Solver),
        ]);
        return page.Show(bars, $"""
            The allowance is the sum of the three bars below it. Sampling gets
            {check.StandardErrors:F1} standard errors.
            """);
    }

    private Markup Audit() => run.Audit is not { } audit ? default : Page.Paragraph($"""
        To audit the solver, the first sample was solved again with <code>{audit.Against.Keyword()}</code>. The results
        differ by {audit.Error.Brief()}, which is <b>{(audit.Passes ? "within" : "beyond")}</b> the
        {audit.Allowance.Brief()} allowed.
        """);
}
