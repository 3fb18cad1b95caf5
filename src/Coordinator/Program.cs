using System.CommandLine;

namespace EitCluster.Coordinator;

internal static class Program
{
    private static Task<int> Main(string[] args) => new RootCommand().Parse(args).InvokeAsync();
}
