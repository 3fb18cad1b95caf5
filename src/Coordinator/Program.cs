using System.CommandLine;
using EitCluster.Shell;

namespace EitCluster.Coordinator;

internal static class Program
{
    private static Task<int> Main(string[] args)
    {
        var root = new RootCommand("Electrical impedance tomography of bodies whose conductivity is random.")
        {
        };
        root.WithExamples(
            "eit new lesion.toml      write a commented study",
            "eit check lesion.toml    see what a run would do",
            "eit run lesion.toml      run it, then open results/lesion/report.html",
            "eit detect matrix.csv    find the inclusions in a matrix of your own");
        return CommandShell.RunAsync(root, args);
    }
}
