using System.CommandLine;
using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Results;
using EitCluster.Coordinator.Runs;
using EitCluster.Coordinator.Web;
using EitCluster.Shell;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Commands;

/// <summary><c>eit run</c>: from a study file to a folder of results.</summary>
internal static class RunCommand
{
    public static Command Create()
    {
        var command = new Command("run", "Compute a study's expected map, cross-check it, and find the inclusions.");
        var (input, cluster) = (new StudyInput(), new ClusterFlags());
        var output = new Option<string>("--out")
        {
            HelpName = "DIR",
            Description = "Where the results and the checkpoint go. Default: results/<the study's file name>.",
        };
        input.AddTo(command);
        command.Add(output);
        cluster.AddTo(command);
        command.SetAction((parsed, _) =>
        {
            Study study = input.AsWritten(parsed);
            string folder = ResultFolder.Choose(parsed.GetValue(output), input.Path(parsed));
            var request = new RunRequest(study, input.Overriding(study.Sampling, parsed), folder, cluster.Read(parsed));
            return RunAsync(request, Console.Out);
        });
        return command.WithExamples(
            "eit run lesion.toml                        on all cores of this machine",
            "eit run lesion.toml --samples 1e6          extends the finished run; only the new samples are computed",
            "eit run lesion.toml --seed 2 --out second  an independent run, in another folder",
            "eit run lesion.toml --listen node1:7400 --credentials keys    with workers; see docs/cluster.md");
    }

    public static async Task<int> RunAsync(RunRequest request, TextWriter output)
    {
        ResultFiles.RequireNothingInTheWay(request.Folder);
        await using var session = SamplingSession.Open(request.Folder, request.Cluster);
        await using IAsyncDisposable? status = request.Cluster.Status is { } address
            ? await StatusServer.StartAsync(
                address, request.Cluster.Network, () => RunStatus.Of(request.Study, session))
            : null;
        RunResult result = await StudyRun.RunAsync(request, session);
        session.WriteResults(() => ResultFiles.Write(request.Folder, result));
        TerminalSummary.Print(output, result, request.Folder);
        return result.Verdict == Verdict.Disagree ? ExitCode.CrossCheckDisagrees : ExitCode.Done;
    }
}
