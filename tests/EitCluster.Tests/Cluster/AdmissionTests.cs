using System.Net;
using System.Net.Sockets;
using Akka.Remote.Transport.DotNetty;
using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Commands;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Sampling;
using EitCluster.Worker;

namespace EitCluster.Tests.Cluster;

public sealed class AdmissionTests : IDisposable
{
    private static readonly Hello Greeting = new() { Protocol = Wire.Protocol, Worker = "visitor" };

    private readonly ScratchFolder folder = new();
    private readonly HostPort address = Loopback.FreeAddress();
    private readonly CancellationTokenSource patience = new(Loopback.Patience);

    public void Dispose()
    {
        patience.Cancel();
        patience.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task Strangers_are_refused_and_the_run_goes_on()
    {
        Credentials ours = Keys("ours"), theirs = Keys("theirs");
        ForwardModel model = SmallStudy.Model(SolverKind.Condensed);
        var settings = new SamplingSettings(Samples: 64);
        await using SamplingSession session = await Listen(ours);
        var run = session.RunAsync(model, settings, 1, _ => 0, patience.Token);

        Assert.Contains("Give --credentials", (await Assert.ThrowsAsync<RunFailedException>(() => Work(null))).Message);
        var refusal = await Assert.ThrowsAsync<RunFailedException>(() => Work(theirs));
        Assert.Contains("another \"eit keygen\"", refusal.Message);

        // These accept any coordinator, so only the coordinator can end their connections.
        DotNettySslSetup Showing(Credentials shown, bool asClient = true) =>
            new(shown.Node, true, asClient, (_, _, _, _, _) => true);
        object[] answers = await Task.WhenAll(new[] { Showing(theirs), Showing(ours, asClient: false), Showing(ours) }
            .Select(tls => Visitor.SendAsync(address, tls, Greeting)));
        Assert.Equal([false, false, true], answers.Select(answer => answer is Welcome));

        Assert.False(run.IsCompleted);
        await Work(ours);
        Bits.AssertSame(SerialSampler.Run(model, settings), (await run).Sampling.Estimate);
    }

    [Fact]
    public async Task Another_protocol_is_refused_with_both_versions()
    {
        await using SamplingSession session = await Listen(credentials: null);

        object answer = await Visitor.SendAsync(address, null, new Hello { Protocol = 99, Release = "9.9.9" });

        var refusal = Assert.IsType<Refusal>(answer);
        Assert.Matches($@"9\.9\.9 \(protocol 99\).*\(protocol {Wire.Protocol}\)", refusal.Reason);
    }

    [Fact]
    public async Task A_worker_beyond_the_limit_is_refused_and_another_release_is_recorded()
    {
        await using var reception = new Reception(new NetworkSettings(address).Bind(), null, mostWorkers: 1);

        Assert.IsType<Welcome>(await Visitor.SendAsync(address, null, new Hello(Greeting) { Release = "9.9.9" }));
        object second = await Visitor.SendAsync(address, null, new Hello(Greeting) { Worker = "second" });

        Assert.Contains("which is the limit", Assert.IsType<Refusal>(second).Reason);
        Assert.Equal("9.9.9", (await reception.CloseAsync(RunEnd.Done)).Greetings.Values.Single().Release);
    }

    [Fact]
    public async Task A_message_in_JSON_is_never_turned_into_an_object()
    {
        await using SamplingSession session = await Listen(credentials: null);

        Assert.IsType<Welcome>(await Visitor.SendAsync(address, null, new Counted(), Greeting));

        Assert.Equal(1, Counted.Instances);
    }

    [Fact]
    public void A_port_in_use_is_a_clear_error_that_leaves_the_folder_as_it_was()
    {
        using var other = new TcpListener(IPAddress.Loopback, address.Port);
        other.Start();

        var failure = Assert.Throws<RunFailedException>(
            () => SamplingSession.Open(folder["results"], new ClusterOptions { Network = new(address) }));

        Assert.Contains($"{address}: the port is in use", failure.Message);
        Assert.False(Directory.Exists(folder["results"]));
    }

    private async Task<SamplingSession> Listen(Credentials credentials)
    {
        var network = new NetworkSettings(address, Credentials: credentials);
        var session = SamplingSession.Open(null, new ClusterOptions { Threads = 0, Network = network });
        await session.Started;
        return session;
    }

    private Task Work(Credentials credentials) => WorkerLoop.RunAsync(
        new WorkerSettings(address, new(Credentials: credentials), Threads: 1, ExitWhenDone: true), patience.Token);

    private Credentials Keys(string name)
    {
        Credentials.Generate(folder[name]);
        return Credentials.Load(folder[name]);
    }

    private sealed class Counted
    {
        public Counted() => Instances++;

        public static int Instances { get; private set; }
    }
}
