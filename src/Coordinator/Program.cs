using System.CommandLine;
using EitCluster.Coordinator.Commands;
using EitCluster.Shell;

namespace EitCluster.Coordinator;

internal static class Program
{
    public static RootCommand Root() =>
        new RootCommand("Electrical impedance tomography of bodies whose conductivity is random.")
        {
            RunCommand.Create(),
            CheckCommand.Create(),
            NewCommand.Create(),
            DetectCommand.Create(),
            EvaluateCommand.Create(),
            ServeCommand.Create(),
            KeygenCommand.Create(),
        }.WithExamples(
            "eit new lesion.toml      write a commented study",
            "eit check lesion.toml    see what a run would do",
            "eit run lesion.toml      run it, then open results/lesion/report.html",
            "eit detect matrix.csv    find the inclusions in a matrix of your own");

    private static Task<int> Main(string[] args)
    {
        Logging.Start();
        Interruption.Install();
        return CommandShell.RunAsync(Root(), args);
    }
}
