using EitCluster.Protocol;
using EitCluster.Studies;

namespace EitCluster.Tests.Cluster;

/// <summary>A model of some 500 kB, which takes 8 s at 500 kbit/s: longer than a lease.</summary>
public sealed class SlowToShipRun : LocalRun
{
    protected override string Text() =>
        StudyWriter.Text(SmallStudy.Of(SolverKind.Full, nodes: 2000) with { Sampling = new(Samples: 32) });
}

public sealed class NetworkTests(SlowToShipRun local) : ProcessScenario(local), IClassFixture<SlowToShipRun>
{
    [SandboxFact]
    public async Task A_model_crosses_a_thin_link_with_a_long_queue_and_nobody_is_given_up()
    {
        await Isolate("ip link set lo mtu 1500 && tc qdisc add dev lo root tbf rate 500kbit burst 4k latency 30s");
        Command eit = Coordinator(Tls()), worker = Worker(Tls());

        await EndsLikeTheLocalRun(eit);

        Assert.Matches(@"Got a model of \S+ .B in ([6-9]|\d\d+)\.", worker.Errors);
        Assert.DoesNotMatch("warning|broke off", eit.Errors + worker.Errors);
    }

    [SandboxFact]
    public async Task A_name_with_only_an_IPv6_address_joins_and_the_status_there_is_for_those_with_credentials()
    {
        await Isolate($"ip address add fd00::7/64 dev lo nodad && {Hosts("fd00::7 six")}");
        Address = "six:7400";
        Command eit = Coordinator([.. Tls(), "--status", "six:7401"]);
        await eit.Says("https://six:7401/");
        string[] trusting =
            ["--cacert", Folder["keys/ca.crt"], "--connect-to", "::six", "https://eitcluster:7401/metrics"];

        Assert.Contains("eit_workers 0", await Curl([.. trusting, .. Showing("keys")]));
        Assert.DoesNotContain("eit_workers", await Curl(trusting));
        Credentials.Generate(Folder["others"]);
        Assert.DoesNotContain("eit_workers", await Curl([.. trusting, .. Showing("others")]));
        Worker(Tls());

        await EndsLikeTheLocalRun(eit);

        string[] Showing(string keys) => ["--cert", Folder[$"{keys}/node.crt"], "--key", Folder[$"{keys}/node.key"]];
    }

    [SandboxFact]
    public async Task A_name_that_is_secretly_loopback_gets_a_warning()
    {
        await Isolate(Hosts("127.0.1.1 node1"));
        Address = "node1:7400";

        await Coordinator(Tls()).Says("give --listen 0.0.0.0:7400 --advertise node1:7400");
    }

    private string Hosts(string line) => $"mount --bind '{Folder.Write("hosts", line + "\n")}' /etc/hosts";

    private async Task Isolate(string script)
    {
        Command holder = Start(Sandbox.Holder(script));
        await holder.Says("ready");
        Setting = new Sandbox(holder).Enter;
    }

    private async Task<string> Curl(string[] arguments) =>
        (await Start(new Command("sh", ["-c", "curl --noproxy '*' \"$@\" || true", "sh", .. arguments], Setting))
            .ExitsWith(0))
        .Output;
}
