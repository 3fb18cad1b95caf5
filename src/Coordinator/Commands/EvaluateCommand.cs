using System.CommandLine;
using System.Diagnostics;
using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Evaluations;
using EitCluster.Coordinator.Reports;
using EitCluster.Coordinator.Results;
using EitCluster.Evaluation;
using EitCluster.Reading.StudyFiles;
using EitCluster.Shell;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Worker;

namespace EitCluster.Coordinator.Commands;

/// <summary><c>eit evaluate</c>: L for each row of the user's own conductivities.</summary>
internal static class EvaluateCommand
{
    public static Command Create()
    {
        var study = new Argument<string>("STUDY") { Description = "The study file (TOML)." };
        var values = new Argument<string>("VALUES")
        {
            Description = "An array with a row for each case, and a column for each random pixel or term of a field.",
        };
        var output = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = $"Where {MapFile.Name} goes. Default: results/<the study's file name>.",
        };
        Option<int?> threads = ThreadsOption();
        var command = new Command(
            "evaluate", "Compute L for each row of your own conductivities.") { study, values, output, threads };
        command.SetAction(parsed => Run(
            parsed.GetRequiredValue(study), parsed.GetRequiredValue(values), parsed.GetValue(output),
            NodeFlags.Threads(parsed.GetValue(threads), fewest: 1), Console.Out));
        return command.WithExamples(
            "eit evaluate lesion.toml cases.csv               writes results/lesion/ntd_differences.npy",
            "eit evaluate lesion.toml cases.npy --out train   any number of rows, streamed to the disk");
    }

    public static Option<int?> ThreadsOption() =>
        new("--threads") { HelpName = "K", Description = "How many cases to solve at once. Default: one per core." };

    public static void Run(string studyFile, string values, string? givenFolder, int threads, TextWriter output)
    {
        Study study = StudyReader.Read(studyFile, CommandShell.Warn);
        string folder = ResultFolder.Choose(givenFolder, studyFile);
        using var rows = ValueRows.Open(values, study, CommandShell.Warn);

        // A field has its number of terms only once it is meshed. Other studies can refuse their rows before that.
        Variables? known = Variables.WithoutMesh(study);
        if (known is { Count: > 0 })
            Check(known);
        var lent = new LentModel(study, studyFile);
        if (known is null)
            Check(lent.Variables);

        (ForwardModel model, threads) = lent.Solver(rows.Count, threads);
        var clock = Stopwatch.StartNew();
        using (var interruption = Interruption.Defer())
            new MapFile(model, rows).Write(folder, threads, interruption.Token);
        lent.Describe(output, model);
        double seconds = clock.Elapsed.TotalSeconds;
        output.Entry(
            "cases", $"{rows.Count:N0} in {Wording.Duration(seconds)}, {ProgressDisplay.Rate(rows.Count / seconds)}");
        output.Entry("results", Path.Combine(folder, MapFile.Name));

        void Check(Variables variables)
        {
            rows.Shape(variables, study);
            MapFile.RequireRoom(folder, rows.Count, study.Currents);
            rows.Check(variables, study);
        }
    }
}
