using System.Net;
using Akka.Actor;
using EitCluster.Forward;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// A listening coordinator: its port, the model that it serves, and its <see cref="ReceptionActor"/>.
/// </summary>
internal sealed class Reception : IAsyncDisposable
{
    private static readonly TimeSpan FarewellPatience = TimeSpan.FromSeconds(5);

    private readonly FrontDoor door;
    private readonly IActorRef actor;

    public Reception(Binding binding, Credentials? credentials, int mostWorkers = Wire.MostWorkers)
    {
        (door, Models) = (new FrontDoor(binding.Local), new ModelServer(credentials));
        HostPort address =
            binding.Advertised.Port == 0 ? binding.Advertised with { Port = door.Port } : binding.Advertised;
        IPEndPoint akka = FrontDoor.BackRoom();
        System = ActorSystems.Listening(
            ActorSystems.Coordinator, binding with { Local = akka, Advertised = address }, credentials);
        actor = System.ActorOf(ReceptionActor.Props(mostWorkers, book => Guests = book), ActorSystems.Coordinator);
        _ = door.OpenAsync(akka, Models);
        Log.Information(
            "Listening {Tls} TLS. Workers join at {Address}", credentials is null ? "without" : "with", address);
    }

    public ActorSystem System { get; }

    public ModelServer Models { get; }

    /// <summary>As it was at the latest beat.</summary>
    public GuestBook Guests { get; private set; } = GuestBook.Empty;

    /// <summary>Offers the model to the workers. It is hashed first, which takes a while if it is large.</summary>
    public ModelTag Open(Job job, IForwardModel model, IActorRef coordinator)
    {
        ModelTag tag = Models.Publish(ModelCodec.Encode(model));
        actor.Tell(new ReceptionActor.Open(new Job(job) { Model = tag }, coordinator));
        return tag;
    }

    /// <summary>Sends the workers away; only the first call's reason counts.</summary>
    public Task<GuestBook> CloseAsync(RunEnd end)
    {
        Models.Dispose();
        return actor.Ask<GuestBook>(new ReceptionActor.Close(end));
    }

    /// <summary>
    /// Waits a little for the workers to hear of the end, or those that should exit would wait for ever.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        await Task.WhenAny(actor.Ask(new ReceptionActor.AwaitFarewells()), Task.Delay(FarewellPatience));
        door.Dispose();
        await System.StopAsync();
    }
}
