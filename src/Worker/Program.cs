using System.CommandLine;

namespace EitCluster.Worker;

internal static class Program
{
    private static Task<int> Main(string[] args) => new RootCommand().Parse(args).InvokeAsync();
}
