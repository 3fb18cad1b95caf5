using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Remote;
using Akka.Remote.Transport.DotNetty;
using EitCluster.Protocol;

namespace EitCluster.Tests.Cluster;

/// <summary>An Akka node that is not <c>eit-worker</c>, and so does not turn back where a worker would.</summary>
internal static class Visitor
{
    /// <returns>The coordinator's answer, or the event that ended the connection.</returns>
    public static async Task<object> SendAsync(HostPort coordinator, DotNettySslSetup tls, params object[] messages)
    {
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig($$"""
            akka {
              loglevel = OFF
              stdout-loglevel = OFF
              coordinated-shutdown { terminate-actor-system = off, run-by-actor-system-terminate = off }
              actor.provider = remote
              actor.serializers.proto = "EitCluster.Protocol.MessageSerializer, EitCluster.Shared"
              remote.dot-netty.tcp { hostname = 127.0.0.1, port = 0, enable-ssl = {{(tls is null ? "off" : "on")}} }
            }
            """));
        ActorSystem system = ActorSystem.Create("eit", tls is null ? setup : setup.And(tls));
        try
        {
            var answer = new TaskCompletionSource<object>(TaskCreationOptions.RunContinuationsAsynchronously);
            system.ActorOf(Props.Create(() => new Caller(coordinator, messages, answer)));
            return await answer.Task.WaitAsync(Loopback.Patience);
        }
        finally
        {
            await system.StopAsync();
        }
    }

    private sealed class Caller : ReceiveActor
    {
        public Caller(HostPort coordinator, object[] messages, TaskCompletionSource<object> answer)
        {
            Context.System.EventStream.Subscribe(Self, typeof(AssociationEvent));
            var gateway = Context.System.Gateway(Context.System.Peer(coordinator), ActorSystems.Coordinator);
            foreach (object message in messages)
                gateway.Tell(message, Self);
            Receive<object>(
                message => message is Welcome or Refusal or AssociationErrorEvent or DisassociatedEvent,
                message => answer.TrySetResult(message));
        }
    }
}
