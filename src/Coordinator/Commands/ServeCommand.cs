using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using EitCluster.Coordinator.Evaluations;
using EitCluster.Coordinator.Web;
using EitCluster.Protocol;
using EitCluster.Reading.StudyFiles;
using EitCluster.Shell;
using EitCluster.Solvers;
using EitCluster.Worker;

namespace EitCluster.Coordinator.Commands;

/// <summary><c>eit serve</c>: lends a study's solver to other programs, until a signal ends it.</summary>
internal static class ServeCommand
{
    // What the solver is chosen for: a chain or an optimisation repays any set-up.
    private const long LikelyRequests = 1 << 20;

    public static Command Create()
    {
        var study = new Argument<string>("STUDY") { Description = "The study file (TOML)." };
        var listen = new Option<string>("--listen")
        {
            HelpName = "HOST:PORT",
            Description = "Where to take requests.",
            DefaultValueFactory = _ => "127.0.0.1:4242",
        };
        var insecure = new Option<bool>("--insecure")
        {
            Description = "Listen beyond this machine. Anyone who can reach the port can use the solver.",
        };
        Option<int?> threads = EvaluateCommand.ThreadsOption();
        var command = new Command(
            "serve", "Answer UM-Bridge clients with L and its exact derivatives.") { study, listen, threads, insecure };
        command.SetAction((parsed, _) => RunAsync(
            parsed.GetRequiredValue(study), HostPort.Parse(listen.Name, parsed.GetRequiredValue(listen)),
            parsed.GetValue(insecure), NodeFlags.Threads(parsed.GetValue(threads), fewest: 1)));
        return command.WithExamples(
            "eit serve lesion.toml                          the model \"forward\" at http://127.0.0.1:4242",
            "eit serve lesion.toml --listen 127.0.0.1:0     on any free port, which is printed");
    }

    private static async Task RunAsync(string studyFile, HostPort address, bool insecure, int threads)
    {
        // Its clients cannot show credentials, so the cluster's advice to make some would mislead.
        if (!insecure && !IsLoopback(address))
        {
            throw new InputException(
                $"--listen {address} goes beyond this machine, and anyone on the network could use the solver. Give "
                + "--insecure on a network that you trust, or reach 127.0.0.1 through an SSH tunnel.");
        }

        var network = new NetworkSettings(Insecure: insecure);
        network.Claim("--listen", address);
        var lent = new LentModel(StudyReader.Read(studyFile, CommandShell.Warn), studyFile);
        (ForwardModel model, threads) = lent.Solver(LikelyRequests, threads);
        using var server = new BridgeServer(lent, model, threads);
        using var interruption = Interruption.Defer();
        await using WebHost host = await server.StartAsync(address, network);
        lent.Describe(Console.Out, model);
        Console.Out.Entry(
            "serving", $"the UM-Bridge model \"{BridgeServer.ModelName}\" at {host.Url.TrimEnd('/')} until Ctrl-C");
        await Task.WhenAny(Task.Delay(Timeout.Infinite, interruption.Token));
    }

    /// <summary>An unknown name counts as loopback here, and is refused when it is claimed.</summary>
    private static bool IsLoopback(HostPort address)
    {
        try
        {
            return IPAddress.IsLoopback(address.Resolve());
        }
        catch (SocketException)
        {
            return true;
        }
    }
}
