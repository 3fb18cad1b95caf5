using System.CommandLine;
using System.Globalization;
using EitCluster.Protocol;
using EitCluster.Shell;
using EitCluster.Worker.Models;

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
        var giveUpAfter = new Option<string>("--give-up-after")
        {
            HelpName = "SECONDS",
            Description = "Exit after this long without a coordinator. Default: wait for ever.",
        };
        var cache = new Option<string>("--cache")
        {
            HelpName = "DIR",
            Description =
                "Keep models in this folder, so that a machine fetches each once for all its workers and runs.",
        };
        var name = new Option<string>("--name")
        {
            HelpName = "NAME",
            Description = "What the worker's name begins with, in logs and summaries. Default: the host's name.",
        };
        var node = new NodeFlags(
            listenHelp: "Where the other nodes connect. Default: any free port on the route to the coordinator.",
            threadsHelp: "Sampling threads. Default: one per core.");
        var root = new RootCommand("Computes samples for an \"eit run\" on another machine.") { join };
        node.AddTo(root);
        foreach (Option option in (Option[])[exitWhenDone, giveUpAfter, cache, name])
            root.Options.Add(option);
        root.SetAction(async (parsed, _) =>
        {
            HostPort coordinator = HostPort.Parse(join.Name, parsed.GetRequiredValue(join));
            if (coordinator.Port == 0 || coordinator.Host is "0.0.0.0" or "[::]")
                throw new InputException($"--join {coordinator}: give the address that the coordinator printed.");
            var settings = new WorkerSettings(
                coordinator, node.Network(parsed), node.Threads(parsed, fewest: 1), parsed.GetValue(exitWhenDone))
            {
                Name = WorkerSettings.UniqueName((parsed.GetValue(name) ?? Environment.MachineName).Shortened()),
                GiveUpAfter = parsed.GetValue(giveUpAfter) is { } seconds ? Duration(giveUpAfter.Name, seconds) : null,
                Cache = parsed.GetValue(cache) is { } folder ? new ModelCache(folder) : null,
            };
            using Interruption interruption = Interruption.Defer();
            await WorkerLoop.RunAsync(settings, interruption.Token);
            return ExitCode.Done;
        });
        return root.WithExamples(
            "eit-worker --join 127.0.0.1:7400                    help a run on this machine",
            "eit-worker --join node1:7400 --credentials keys     help one on another, over TLS");
    }

    private static TimeSpan Duration(string flag, string text) =>
        double.TryParse(text, NumberStyles.Float, null, out double seconds) && seconds is > 0 and <= int.MaxValue
            ? TimeSpan.FromSeconds(seconds)
            : throw new InputException($"{flag} must be a number of seconds above 0, got \"{text}\".");

    private static Task<int> Main(string[] args)
    {
        Logging.Start();
        Interruption.Install();
        return CommandShell.RunAsync(CreateCommand(), args);
    }
}
