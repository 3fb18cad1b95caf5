using Akka.Actor;
using Akka.Cluster;
using Akka.Remote;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// The coordinator's door to the network. It founds the cluster, checks each worker's protocol, serves the model,
/// passes the rest on to the <see cref="CoordinatorActor"/>, and downs the members that are gone.
/// </summary>
internal sealed class ReceptionActor : ReceiveActor, IWithTimers
{
    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);

    /// <summary>The workers that were welcomed and have not said goodbye.</summary>
    private readonly Dictionary<IActorRef, Guest> guests = [];

    private Open? run;
    private Finished? finished;
    private IActorRef? closer;
    private int unreachable;

    public ReceptionActor()
    {
        Receive<AssociatedEvent>(link => link.IsInbound, link =>
            Context.System.Gateway(link.RemoteAddress, ActorSystems.Worker).Tell(new Introduction()));
        Receive<DisassociatedEvent>(closed =>
        {
            foreach (IActorRef guest in GuestsAt(closed.RemoteAddress))
                guests[guest].SilentBeats = WorkLedger.LeaseBeats + 1;
        });
        Receive<Hello>(OnHello);
        Receive<Open>(open =>
        {
            run = open;
            TellGuests(new Welcome { Job = run.Job });
        });
        Receive<FetchModel>(fetch => Hear() && fetch.Offset >= 0, fetch =>
        {
            int window = Chunks.Window - fetch.Offset / Chunks.Bytes % Chunks.Window;
            foreach (Chunk chunk in Chunks.Of(run!.Model, fetch.Offset).Take(window))
                Sender.Tell(new ModelPart { Chunk = chunk });
        });
        Receive<object>(
            message => message is Pull or ResultPart or UnitFailed && Hear(),
            message => run!.Coordinator.Forward(message));
        Receive<Goodbye>(_ => guests.ContainsKey(Sender), _ =>
        {
            if (finished is null)
                Log.Information("Worker {Worker} has left.", guests[Sender].Name);
            Dismiss(Sender);
        });
        Receive<ClusterEvent.UnreachableMember>(_ => finished is null, lost =>
        {
            unreachable++;
            Log.Warning("The node at {Address} is unreachable.", HostPort.Of(lost.Member.Address));
        });
        Receive<Beat>(_ => OnBeat());
        Receive<Close>(close =>
        {
            finished ??= new Finished { End = close.End };
            TellGuests(finished);
            Sender.Tell(unreachable);
        });
        Receive<AwaitFarewells>(_ =>
        {
            closer = Sender;
            ReportIfEmpty();
        });
    }

    public static Props Props { get; } = Props.Create<ReceptionActor>();

    public ITimerScheduler Timers { get; set; } = null!;

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(AssociatedEvent));
        Context.System.EventStream.Subscribe(Self, typeof(DisassociatedEvent));
        cluster.Subscribe(Self, typeof(ClusterEvent.UnreachableMember));
        cluster.Join(cluster.SelfAddress);
        Timers.StartPeriodicTimer(Beat.Instance, Beat.Instance, Wire.Beat);
    }

    private void OnHello(Hello hello)
    {
        if (hello.Protocol != Wire.Protocol)
        {
            string reason = $"the worker is release {hello.Release} (protocol {hello.Protocol}) and the coordinator is "
                + $"{Wire.Release} (protocol {Wire.Protocol}). Install the same release on both.";
            Log.Warning("Refused worker {Worker}: {Reason}", hello.Worker, reason);
            Sender.Tell(new Refusal { Reason = reason });
            return;
        }

        if (!guests.ContainsKey(Sender))
        {
            // A worker that comes back on a new connection has dropped all that it held on the old one.
            foreach (IActorRef earlier in guests.Keys.Where(guest => guests[guest].Name == hello.Worker).ToList())
                Dismiss(earlier);
            if (finished is null)
                Log.Information("Worker {Name} has joined from {At}.", hello.Worker, HostPort.Of(Sender.Path.Address));
        }

        guests[Sender] = new Guest(hello.Worker);
        Sender.Tell(finished ?? (object)new Welcome { Job = run?.Job });
    }

    /// <summary>Notes that the sender is alive, and says whether its message has a run to go to.</summary>
    private bool Hear()
    {
        if (!guests.TryGetValue(Sender, out Guest? guest))
            return false;
        guest.SilentBeats = 0;
        return run is not null && finished is null;
    }

    /// <summary>A worker that only other workers cannot reach is still of use, so it stays.</summary>
    private void OnBeat()
    {
        foreach (Guest guest in guests.Values)
            guest.SilentBeats++;
        foreach (Member member in cluster.State.Unreachable.Where(member => member.Status != MemberStatus.Down))
        {
            List<IActorRef> there = GuestsAt(member.Address);
            if (member.Address != cluster.SelfAddress && there.TrueForAll(guest => !guests[guest].IsHeard))
            {
                cluster.Down(member.Address);
                there.ForEach(guest => guests.Remove(guest));
            }
        }

        ReportIfEmpty();
    }

    private List<IActorRef> GuestsAt(Address node) => [.. guests.Keys.Where(guest => guest.Path.Address == node)];

    private void Dismiss(IActorRef guest)
    {
        run?.Coordinator.Tell(new Goodbye { Worker = guests[guest].Name });
        guests.Remove(guest);
        if (finished is null)
            cluster.Down(guest.Path.Address);
        ReportIfEmpty();
    }

    private void TellGuests(object message)
    {
        foreach (IActorRef guest in guests.Keys)
            guest.Tell(message);
    }

    private void ReportIfEmpty()
    {
        if (!guests.Values.Any(guest => guest.IsHeard))
            closer?.Tell(Akka.Done.Instance);
    }

    /// <summary>The model is ready: workers may fetch it and start to pull.</summary>
    public sealed record Open(Job Job, byte[] Model, IActorRef Coordinator);

    /// <summary>Sends the workers away. Answered with the number of times that a node was marked unreachable.</summary>
    public sealed record Close(RunEnd End);

    /// <summary>Answered when every worker that is still heard from has acknowledged the end.</summary>
    public sealed record AwaitFarewells;

    private sealed class Guest(string name)
    {
        public string Name => name;

        public int SilentBeats { get; set; }

        public bool IsHeard => SilentBeats <= WorkLedger.LeaseBeats;
    }
}
