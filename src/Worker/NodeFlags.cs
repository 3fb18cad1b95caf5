using System.CommandLine;
using EitCluster.Protocol;

namespace EitCluster.Worker;

/// <summary>The options that <c>eit run</c> and <c>eit-worker</c> have in common.</summary>
internal sealed class NodeFlags(string listenHelp, string threadsHelp)
{
    public const int MostThreads = 4096;

    private readonly Option<int?> threads = new("--threads") { HelpName = "K", Description = threadsHelp };
    private readonly Option<string> listen = new("--listen") { HelpName = "HOST:PORT", Description = listenHelp };

    private readonly Option<string> advertise = new("--advertise")
    {
        HelpName = "HOST:PORT",
        Description = "The address at which other machines reach this one, if it is not that of --listen.",
    };

    private readonly Option<string> credentials = new("--credentials")
    {
        HelpName = "DIR",
        Description = "A folder from \"eit keygen\": use TLS, and admit only nodes that have the same folder.",
    };

    private readonly Option<bool> insecure = new("--insecure")
    {
        Description = "Go beyond this machine without TLS. Anyone who can reach the port can join.",
    };

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])[threads, listen, advertise, credentials, insecure])
            command.Options.Add(option);
    }

    public int Threads(ParseResult parsed, int fewest) => Threads(parsed.GetValue(threads), fewest);

    public static int Threads(int? given, int fewest) => given switch
    {
        null => Environment.ProcessorCount,
        int count when count >= fewest && count <= MostThreads => count,
        int count => throw new InputException($"--threads must be from {fewest} to {MostThreads}, got {count}."),
    };

    public NetworkSettings Network(ParseResult parsed)
    {
        HostPort? Address(Option<string> option) =>
            parsed.GetValue(option) is { } text ? HostPort.Parse(option.Name, text) : null;

        string? folder = parsed.GetValue(credentials);
        if (folder is not null && parsed.GetValue(insecure))
            throw new InputException("--credentials and --insecure contradict each other. Give one of them.");
        HostPort? advertised = Address(advertise);
        if (advertised?.Host is "0.0.0.0" or "[::]")
            throw new InputException($"--advertise {advertised}: give an address that other machines can dial.");
        if (advertised?.Port > 0 && Address(listen) is null or { Port: 0 })
            throw new InputException($"--advertise {advertised} needs --listen with the port that it leads to.");
        return new NetworkSettings(
            Address(listen), advertised, folder is null ? null : Credentials.Load(folder), parsed.GetValue(insecure));
    }
}
