using Akka.Actor;
using EitCluster.Forward;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Coordinator.Cluster;

/// <summary>A listening coordinator, as its session sees the <see cref="ReceptionActor"/>.</summary>
internal sealed class Reception
{
    private static readonly TimeSpan FarewellPatience = TimeSpan.FromSeconds(5);

    private readonly IActorRef actor;

    public Reception(Binding binding, Credentials? credentials)
    {
        System = ActorSystems.Listening(ActorSystems.Coordinator, binding, credentials);
        actor = System.ActorOf(ReceptionActor.Props, ActorSystems.Coordinator);
        HostPort address = HostPort.Of(((ExtendedActorSystem)System).Provider.DefaultAddress);
        Log.Information(
            "Listening {Tls} TLS. Workers join at {Address}", credentials is null ? "without" : "with", address);
    }

    public ActorSystem System { get; }

    public void Open(Job job, IForwardModel model, IActorRef coordinator)
    {
        byte[] encoded = ModelCodec.Encode(model);
        var offer = new Job(job) { ModelSha256 = Chunks.Checksum(encoded) };
        actor.Tell(new ReceptionActor.Open(offer, encoded, coordinator));
    }

    /// <summary>Sends the workers away; only the first call's reason counts.</summary>
    /// <returns>How often a node was marked unreachable.</returns>
    public Task<int> CloseAsync(RunEnd end) => actor.Ask<int>(new ReceptionActor.Close(end));

    /// <summary>
    /// Waits a little for the workers to hear of the end, or those that should exit would wait for ever.
    /// </summary>
    public async Task StopAsync()
    {
        await Task.WhenAny(actor.Ask(new ReceptionActor.AwaitFarewells()), Task.Delay(FarewellPatience));
        await System.StopAsync();
    }
}
