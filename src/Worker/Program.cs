using System.CommandLine;
using EitCluster.Protocol;
using EitCluster.Shell;

namespace EitCluster.Worker;

internal static class Program
{
    public static RootCommand CreateCommand()
    {
        var join = new Option<string>("--join")
        {
            HelpName = "HOST:PORT",
            Description = "The coordinator: what \"eit run\" was given as --listen.",
            Required = true,
        };
        var exitWhenDone = new Option<bool>("--exit-when-done")
        {
            Description = "Exit after one run, instead of waiting for the next.",
        };
        var node = new NodeFlags(
            listenHelp: "Where the other nodes connect. Default: any free port on the route to the coordinator.",
            threadsHelp: "Sampling threads. Default: one per core.");
        var root = new RootCommand("Computes samples for an \"eit run\" on another machine.") { join };
        node.AddTo(root);
        root.Options.Add(exitWhenDone);
        root.SetAction(async (parsed, _) =>
        {
            HostPort coordinator = HostPort.Parse(join.Name, parsed.GetRequiredValue(join));
            if (coordinator.Port == 0 || coordinator.Host is "0.0.0.0" or "[::]")
                throw new InputException($"--join {coordinator}: give the address that the coordinator printed.");
            var settings = new WorkerSettings(
                coordinator, node.Network(parsed), node.Threads(parsed, fewest: 1), parsed.GetValue(exitWhenDone));
            using Interruption interruption = Interruption.Defer();
            await WorkerLoop.RunAsync(settings, interruption.Token);
            return ExitCode.Done;
        });
        return root.WithExamples(
            "eit-worker --join 127.0.0.1:7400                    help a run on this machine",
            "eit-worker --join node1:7400 --credentials keys     help one on another, over TLS");
    }

    private static Task<int> Main(string[] args)
    {
        Logging.Start();
        Interruption.Install();
        return CommandShell.RunAsync(CreateCommand(), args);
    }
}
