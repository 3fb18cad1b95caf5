using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Akka.Cluster;
using EitCluster.Protocol;
using EitCluster.Tests.Cluster;

namespace EitCluster.Tests.Protocol;

public class ActorSystemsTests
{
    [Fact]
    public void Akka_has_no_way_to_standard_output()
    {
        using ActorSystem system = ActorSystems.Local();

        Assert.IsType<LastResortLogger>(system.Settings.StdoutLogger);
    }

    [Fact]
    public async Task A_node_outlives_a_peer_that_dies_during_the_TLS_handshake()
    {
        using var folder = new ScratchFolder();
        Credentials.Generate(folder["keys"]);
        HostPort peer = Loopback.FreeAddress();
        using var dying = new TcpListener(IPAddress.Loopback, peer.Port);
        dying.Start();
        ActorSystem node = ActorSystems.Listening(
            ActorSystems.Coordinator, new NetworkSettings().Bind(), Credentials.Load(folder["keys"]));
        try
        {
            var cluster = Akka.Cluster.Cluster.Get(node);
            await cluster.JoinAsync(cluster.SelfAddress).WaitAsync(Loopback.Patience);
            node.Scheduler.ScheduleTellRepeatedly(
                TimeSpan.Zero, Wire.Beat, node.Gateway(node.Peer(peer), ActorSystems.Worker), new Introduction(), null);

            await Task.WhenAny(HangUp(dying, times: 3), node.WhenTerminated).WaitAsync(Loopback.Patience);

            Assert.Equal((false, MemberStatus.Up), (node.WhenTerminated.IsCompleted, cluster.SelfMember.Status));
        }
        finally
        {
            await node.StopAsync();
        }
    }

    private static async Task HangUp(TcpListener listener, int times)
    {
        for (int i = 0; i < times; i++)
        {
            using Socket call = await listener.AcceptSocketAsync();
            await call.ReceiveAsync(new byte[4096]);
        }
    }
}
