using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;

namespace EitCluster.Protocol;

/// <summary>Starts Akka with the settings that every node shares.</summary>
internal static class ActorSystems
{
    public const string Coordinator = "coordinator", Worker = "worker";

    private const string Name = "eit";

    private const string Common = """
        akka {
          loggers = ["Akka.Logger.Serilog.SerilogLogger, Akka.Logger.Serilog"]
          logger-async-start = on
          loglevel = WARNING
          stdout-loglevel = OFF
          stdout-logger-class = "EitCluster.Protocol.LastResortLogger, EitCluster.Shared"
          log-dead-letters = off
          log-dead-letters-during-shutdown = off
          scheduler.tick-duration = 50ms
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          coordinated-shutdown.run-by-actor-system-terminate = off
          coordinated-shutdown.terminate-actor-system = off
          actor.serializers.json = "EitCluster.Protocol.RefusingSerializer, EitCluster.Shared"
        }
        """;

    /// <summary>
    /// There is no split-brain resolver: any of them may down the coordinator, which is the one node that matters.
    /// Instead the coordinator downs silent workers, and a worker that loses its coordinator starts afresh.
    /// </summary>
    private const string Clustered = """
        akka {
          actor {
            provider = cluster
            creation-timeout = 60s
            serializers.proto = "EitCluster.Protocol.MessageSerializer, EitCluster.Shared"
            serialization-settings.allow-unregistered-types = off
          }
          remote {
            startup-timeout = 60s
            retry-gate-closed-for = 1s
            dot-netty.tcp.tcp-reuse-addr = off
            dot-netty.tcp.maximum-frame-size = 4MiB
          }
          cluster {
            downing-provider-class = ""
            run-coordinated-shutdown-when-down = off
            retry-unsuccessful-join-after = 2s
            periodic-tasks-initial-delay = 200ms
            gossip-interval = 500ms
            leader-actions-interval = 500ms
            scheduler.tick-duration = 50ms
            failure-detector.acceptable-heartbeat-pause = 12s
            failure-detector.monitored-by-nr-of-members = 3
          }
        }
        """;

    /// <summary>Actors run on the thread pool, and need threads to spare while parallel loops fill the rest.</summary>
    static ActorSystems()
    {
        ThreadPool.GetMinThreads(out int threads, out int completionPorts);
        ThreadPool.SetMinThreads(Math.Max(threads, Environment.ProcessorCount + 2), completionPorts);
    }

    /// <summary>A system that opens no socket.</summary>
    public static ActorSystem Local() => ActorSystem.Create(Name, Common);

    /// <summary>A system that listens, and has yet to join a cluster.</summary>
    public static ActorSystem Listening(string role, Binding binding, Credentials? credentials)
    {
        Config config = ConfigurationFactory.ParseString($$"""
            akka.cluster.roles = [{{role}}]
            akka.remote.dot-netty.tcp {
              hostname = "{{binding.Local.Address}}"
              port = {{binding.Local.Port}}
              public-hostname = "{{binding.Advertised.Host}}"
              public-port = {{binding.Advertised.Port}}
              dns-use-ipv6 = {{(binding.IsIPv6 ? "on" : "off")}}
              enable-ssl = {{(credentials is null ? "off" : "on")}}
            }
            """);
        var setup = ActorSystemSetup.Create(
            BootstrapSetup.Create().WithConfig(config.WithFallback(Clustered).WithFallback(Common)));
        try
        {
            return Disarmed(ActorSystem.Create(Name, credentials is null ? setup : setup.And(MutualTls(credentials))));
        }
        catch (Exception fault)
        {
            string cause = fault.GetBaseException().Message;
            throw new RunFailedException($"cannot listen on {binding.Local}: {cause}", fault);
        }
    }

    /// <summary>Where to find another node. The scheme, which TLS changes, is the same as this node's own.</summary>
    public static Address Peer(this ActorSystem system, HostPort peer) =>
        ((ExtendedActorSystem)system).Provider.DefaultAddress.WithHost(peer.Host).WithPort(peer.Port);

    /// <summary>The actor through which a node talks to the others. It is named after the node's role.</summary>
    public static ActorSelection Gateway(this ActorSystem system, Address node, string role) =>
        system.ActorSelection(new RootActorPath(node) / "user" / role);

    /// <summary>Gives the last messages a moment to leave, but does not wait for peers that are gone.</summary>
    public static Task StopAsync(this ActorSystem system) =>
        Task.WhenAny(system.Terminate(), Task.Delay(TimeSpan.FromSeconds(5)));

    /// <summary>
    /// Akka shuts a node down when a TLS handshake that it began fails, as one does if the peer dies in the middle.
    /// That shutdown runs only once, so it is spent here on its last phase, which the settings have emptied.
    /// </summary>
    private static ActorSystem Disarmed(ActorSystem system)
    {
        _ = CoordinatedShutdown.Get(system)
            .Run(CoordinatedShutdown.UnknownReason.Instance, CoordinatedShutdown.PhaseActorSystemTerminate);
        return system;
    }

    /// <summary>Akka's own validation rejects a private authority, and switching it off would admit anyone.</summary>
    private static DotNettySslSetup MutualTls(Credentials credentials) =>
        new(credentials.Node, false, true, (peer, _, _, _, _) => credentials.Admits(peer));
}
