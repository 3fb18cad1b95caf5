using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Coordinator.Runs;

namespace EitCluster.Coordinator.Reports;

/// <summary>The part of a run's report that says where the time went, and who did the work.</summary>
internal static class EffortSection
{
    public static Markup Of(Page page, RunResult run)
    {
        Bar[] stages = [.. run.Timings.Stages.Select(Span)];
        var time = new Axis("seconds from the start", 0, stages.Max(stage => stage.Value));
        Markup timeline = page.Show(
            BarChart.Of("figures/timings", "Timings", time, stages),
            $"Wall time. Stages that overlap ran side by side.");
        return Page.Section("Timings and workers", Page.Beside(timeline, Workers(run.Sampling)), Levels(run));
    }

    private static Markup Levels(RunResult run) => run.Plan.Levels.All.Count == 1 ? default : Markup.Join(
        Page.Paragraph($"""
            Cheaper models took most of the points, and each was corrected by the one above it. The result and its
            error bars are those of the study's own model.
            """),
        Page.Table(
            "Levels",
            ["Level", "Unknowns", "Points"],
            [.. run.Plan.Levels.All.Select(level => Row(level, run.Sampling.Estimate.Samples))]));

    private static string[] Row(NamedLevel level, long samples) =>
        [level.Name, $"{level.Model.Unknowns:N0}", $"{level.Points * (decimal)samples:N0}"];

    private static Bar Span(Stage stage) => new(
        stage.Name == "sfem" ? "SFEM" : stage.Name.Replace('_', ' '),
        stage.Start + stage.Seconds,
        Wording.Duration(stage.Seconds),
        StandsOut: stage.Name == "sampling",
        From: stage.Start);

    private static Markup Workers(SamplingOutcome sampling)
    {
        long drawn = sampling.Estimate.Samples - sampling.ResumedFrom;
        if (drawn <= 0 || sampling.Workers.Count == 0)
            return Page.Paragraph($"Every sample came from the checkpoint, so no worker had anything to do.");
        return Markup.Join(
            Page.Paragraph($"""
                {Wording.Counted(sampling.Workers.Count, "worker")} solved {Wording.Counted(drawn, "sample")} in
                {Wording.Duration(sampling.Seconds)}, which is {drawn / sampling.Seconds:N0} a second.
                """),
            Page.Table(
                "Workers",
                ["Worker", "Threads", "Units", "Samples", "Times lost"],
                [.. sampling.Workers.Select(Row)]));
    }

    private static string[] Row(WorkerTally worker) =>
        [worker.Name, $"{worker.Threads}", $"{worker.Units:N0}", $"{worker.Samples:N0}", $"{worker.TimesLost}"];
}
