using System.Collections.Immutable;
using System.Net;
using System.Net.Sockets;
using System.Reflection;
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

    [Fact]
    public async Task The_gossip_of_the_most_workers_with_the_longest_names_fits_a_frame()
    {
        ActorSystem node = ActorSystems.Listening(ActorSystems.Coordinator, new NetworkSettings().Bind(), null);
        try
        {
            // Akka offers no public way to make these.
            const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance;
            object New(string type, params object[] arguments) => Activator.CreateInstance(
                typeof(Member).Assembly.GetType("Akka.Cluster." + type), Any, null, arguments, null);
            ImmutableSortedSet<Member> members =
            [
                .. from i in Enumerable.Range(0, Wire.MostWorkers + 1)
                   let address = new UniqueAddress(node.Peer(new HostPort($"{i}".PadLeft(253, 'n'), 65535)), ~i)
                   let roles = ImmutableHashSet.Create(ActorSystems.Worker)
                   select (Member)New("Member", address, i, MemberStatus.Up, roles, Akka.Util.AppVersion.Zero),
            ];
            object gossip = New(
                "GossipEnvelope", members[0].UniqueAddress, members[1].UniqueAddress, New("Gossip", members), null);

            // The rest is for the vector clock and the failure detectors, each with a few numbers for a member.
            long frame = node.Settings.Config.GetByteSize("akka.remote.dot-netty.tcp.maximum-frame-size").Value;
            Assert.InRange(node.Serialization.Serialize(gossip).Length, 253 * Wire.MostWorkers, frame / 2);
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
