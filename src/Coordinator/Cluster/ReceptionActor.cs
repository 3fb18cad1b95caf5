using Akka.Actor;
using Akka.Cluster;
using Akka.Remote;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// The coordinator's side of every worker's link. It founds the cluster, checks each worker's protocol, passes the rest
/// on to the <see cref="CoordinatorActor"/>, and downs the members that are gone.
/// </summary>
internal sealed class ReceptionActor : ReceiveActor, IWithTimers
{
    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);

    /// <summary>The workers that were welcomed and have not said goodbye.</summary>
    private readonly Dictionary<IActorRef, Guest> guests = [];

    private readonly Dictionary<string, Hello> greetings = [];

    /// <summary>The nodes that have said goodbye, and that the failure detector may yet miss.</summary>
    private readonly HashSet<Address> departed = [];

    private readonly int mostWorkers;
    private Open? run;
    private Finished? finished;
    private IActorRef? closer;
    private int unreachable;

    public ReceptionActor(int mostWorkers, Action<GuestBook> publish)
    {
        this.mostWorkers = mostWorkers;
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
        Receive<object>(
            message => message is Pull or ResultPart or UnitFailed && Hear(),
            message => run!.Coordinator.Forward(message));
        Receive<Goodbye>(_ => guests.ContainsKey(Sender), goodbye =>
        {
            if (goodbye.Obstacle.Length > 0)
                Log.Warning("Worker {Worker} has left: it {Obstacle}", guests[Sender].Name, goodbye.Obstacle);
            else if (finished is null)
                Log.Information("Worker {Worker} has left.", guests[Sender].Name);
            Dismiss(Sender);
        });
        Receive<ClusterEvent.UnreachableMember>(
            lost => finished is null && !departed.Contains(lost.Member.Address), lost =>
        {
            unreachable++;
            Log.Warning("The node at {Address} is unreachable.", HostPort.Of(lost.Member.Address));
        });
        Receive<Beat>(_ =>
        {
            OnBeat();
            publish(Book());
        });
        Receive<Close>(close =>
        {
            finished ??= new Finished { End = close.End };
            TellGuests(finished);
            Sender.Tell(Book());
        });
        Receive<AwaitFarewells>(_ =>
        {
            closer = Sender;
            ReportIfEmpty();
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <param name="publish">Is told on every beat who is there.</param>
    public static Props Props(int mostWorkers, Action<GuestBook> publish) =>
        Akka.Actor.Props.Create<ReceptionActor>(mostWorkers, publish);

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
        if (!guests.ContainsKey(Sender))
        {
            // A worker that comes back on a new connection has dropped all that it held on the old one.
            foreach (IActorRef earlier in guests.Keys.Where(guest => guests[guest].Name == hello.Worker).ToList())
                Dismiss(earlier);
            if (Objection(hello) is { } reason)
            {
                Log.Warning("Refused worker {Worker}: {Reason}", hello.Worker, reason);
                Sender.Tell(new Refusal { Reason = reason });
                return;
            }

            departed.Remove(Sender.Path.Address);
            if (finished is null)
                Announce(hello);
        }

        (guests[Sender], greetings[hello.Worker]) = (new Guest(hello.Worker), hello);
        Sender.Tell(finished ?? (object)new Welcome { Job = run?.Job });
    }

    private string? Objection(Hello hello) =>
        hello.Protocol != Wire.Protocol
            ? $"the worker is release {hello.Release} (protocol {hello.Protocol}) and the coordinator is "
                + $"{Wire.Release} (protocol {Wire.Protocol}). Install the same release on both."
        : guests.Count >= mostWorkers
            ? $"the run has {mostWorkers:N0} workers, which is the limit. Start fewer, each with more threads."
        : null;

    /// <summary>A kind of worker that is unlike this process is warned of once, however many there are.</summary>
    private void Announce(Hello hello)
    {
        Log.Information("Worker {Name} has joined from {At}.", hello.Worker, HostPort.Of(Sender.Path.Address));
        Compare("processor", Wire.Processor, greeting => greeting.Processor);
        Compare("release", Wire.Release, greeting => greeting.Release);

        void Compare(string trait, string own, Func<Hello, string> of)
        {
            if (of(hello) == own || greetings.Values.Any(earlier => of(earlier) == of(hello)))
                return;
            Log.Warning(
                "Worker {Name} has {Trait} {Theirs}, and the coordinator {Own}. The last bits of the result may depend "
                + "on who computes which samples.",
                hello.Worker,
                trait,
                of(hello),
                own);
        }
    }

    private GuestBook Book() => new(
        greetings.ToDictionary(),
        guests.Values.Where(guest => guest.IsPreparing && guest.IsHeard).Select(guest => guest.Name).ToHashSet(),
        unreachable);

    /// <summary>Notes that the sender is alive, and says whether its message has a run to go to.</summary>
    private bool Hear()
    {
        if (!guests.TryGetValue(Sender, out Guest? guest))
            return false;
        (guest.SilentBeats, guest.IsPreparing) = (0, false);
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
        departed.Add(guest.Path.Address);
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
    public sealed record Open(Job Job, IActorRef Coordinator);

    /// <summary>Sends the workers away. Answered with a <see cref="GuestBook"/>.</summary>
    public sealed record Close(RunEnd End);

    /// <summary>Answered when every worker that is still heard from has acknowledged the end.</summary>
    public sealed record AwaitFarewells;

    private sealed class Guest(string name)
    {
        public string Name => name;

        public int SilentBeats { get; set; }

        public bool IsPreparing { get; set; } = true;

        public bool IsHeard => SilentBeats <= WorkLedger.LeaseBeats;
    }
}
