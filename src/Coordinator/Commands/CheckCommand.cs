using System.CommandLine;
using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Runs;
using EitCluster.Reading;
using EitCluster.Shell;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Commands;

/// <summary>
/// <c>eit check</c>: settles the very plan that <c>eit run</c> would, so it refuses what a run would refuse. It writes
/// no file, and draws no sample but the few that tell which levels would pay.
/// </summary>
internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command("check", "Say what a run of a study would do, or what a file of measurements holds.");
        var input = new StudyInput();
        input.AddTo(command);
        command.SetAction(parsed =>
        {
            string path = input.Path(parsed);
            if (MeasurementFile.IsData(path))
                Inspection.OfDataFile(path, Console.Out, CommandShell.Warn);
            else if (MeasurementFile.Is(path))
                Inspection.OfMeasurementFile(path, Console.Out, CommandShell.Warn);
            else
                Check(parsed);
        });
        return command.WithExamples(
            "eit check lesion.toml",
            "eit check lesion.toml --samples 1e6",
            "eit check tank.toml      a measurement file: how its frames were understood",
            "eit check chest.eit      an instrument's file, or any array: what it holds");

        void Check(ParseResult parsed)
        {
            Study study = input.AsWritten(parsed);
            SamplingSettings sampling = input.Overriding(study.Sampling, parsed);
            new Forecast(RunPlan.Of(study), sampling).Print(Console.Out);
        }
    }
}
