using System.CommandLine;
using EitCluster.Coordinator.Runs;
using EitCluster.Shell;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Commands;

/// <summary>
/// <c>eit check</c>: settles the very plan that <c>eit run</c> would, so it refuses what a run would refuse. It draws
/// no sample and writes no file.
/// </summary>
internal static class CheckCommand
{
    public static Command Create()
    {
        var command = new Command("check", "Validate a study; say what a run would do and whether the theorems apply.");
        var input = new StudyInput();
        input.AddTo(command);
        command.SetAction(parsed =>
        {
            Study study = input.AsWritten(parsed);
            SamplingSettings sampling = input.Overriding(study.Sampling, parsed);
            new Forecast(RunPlan.Of(study), sampling).Print(Console.Out);
        });
        return command.WithExamples("eit check lesion.toml", "eit check lesion.toml --samples 1e6");
    }
}
