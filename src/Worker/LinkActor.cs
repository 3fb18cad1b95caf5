using Akka.Actor;
using Akka.Cluster;
using Akka.Remote;
using EitCluster.Forward;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Worker;

/// <summary>
/// A worker's end of one connection to a coordinator. It greets, joins the cluster, fetches the model, and then relays
/// for a <see cref="WorkerActor"/>, until the run or the connection ends.
/// </summary>
internal sealed class LinkActor : ReceiveActor, IWithTimers
{
    private const int SilentBeatsAllowed = 30;

    private readonly WorkerSettings settings;
    private readonly ModelCache models;
    private readonly TaskCompletionSource<object> ending;
    private readonly ChunkJoiner download = new(Array.MaxLength);
    private readonly Cluster cluster = Cluster.Get(Context.System);
    private Address address;
    private IActorRef? coordinator, worker;
    private Job? job;
    private int silentBeats, receivedAtLastBeat;
    private bool computing, finished;

    /// <param name="ending">Gets a <see cref="Finished"/>, a <see cref="Refusal"/> or a <see cref="Lost"/>.</param>
    public LinkActor(WorkerSettings settings, ModelCache models, TaskCompletionSource<object> ending)
    {
        (this.settings, this.models, this.ending) = (settings, models, ending);
        address = Context.System.Peer(settings.Join);

        Receive<Beat>(_ => OnBeat());
        Receive<Introduction>(_ => coordinator is null && Sender.Path.Address != address, _ =>
        {
            address = Sender.Path.Address;
            Greet();
        });
        Receive<Welcome>(OnWelcome);
        Receive<ModelPart>(_ => job is not null && worker is null, OnModelPart);
        Receive<Assignment>(assignment =>
        {
            silentBeats = 0;
            worker?.Tell(assignment);
            if (!computing && (computing = assignment.Units.Count > 0))
                Log.Information("Computing samples.");
        });
        Receive<object>(message => message is Pull or ResultPart or UnitFailed, message => coordinator.Tell(message));
        Receive<Finished>(OnFinished);
        Receive<Refusal>(refusal => ending.TrySetResult(refusal));
        Receive<Leave>(_ =>
        {
            coordinator?.Tell(new Goodbye { Worker = settings.Name });
            ending.TrySetCanceled();
        });
        Receive<DisassociatedEvent>(closed => closed.RemoteAddress == address, _ => End());
        Receive<AssociationErrorEvent>(error => error.RemoteAddress == address, _ => End());
        Receive<ClusterEvent.MemberRemoved>(gone => gone.Member.UniqueAddress == cluster.SelfUniqueAddress, _ => End());
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(WorkerSettings settings, ModelCache models, TaskCompletionSource<object> ending) =>
        Akka.Actor.Props.Create<LinkActor>(settings, models, ending);

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(AssociationEvent));
        cluster.Subscribe(Self, typeof(ClusterEvent.MemberRemoved));
        Timers.StartPeriodicTimer(Beat.Instance, Beat.Instance, Wire.Beat);
        Greet();
    }

    protected override void PreRestart(Exception reason, object message) => ending.TrySetException(reason);

    private void Greet() => Context.System.Gateway(address, ActorSystems.Coordinator)
        .Tell(new Hello { Protocol = Wire.Protocol, Release = Wire.Release, Worker = settings.Name });

    private void OnBeat()
    {
        if (++silentBeats > SilentBeatsAllowed)
            End();
        else if (job is null && !finished)
            Greet();
        else if (worker is null && !finished && download.Received == receivedAtLastBeat && silentBeats % 4 == 0)
            Fetch();
        receivedAtLastBeat = download.Received;
    }

    private void OnWelcome(Welcome welcome)
    {
        silentBeats = 0;
        if (coordinator is null)
        {
            (coordinator, address) = (Sender, Sender.Path.Address);
            cluster.Join(address);
            Log.Information("Joined the coordinator at {Address} as {Name}.", settings.Join, settings.Name);
        }

        if (job is null && welcome.Job is not null)
        {
            job = welcome.Job;
            WorkOrFetch();
        }
    }

    private void OnModelPart(ModelPart part)
    {
        silentBeats = 0;
        int before = download.Received;
        try
        {
            if (download.Add(part.Chunk) is { } encoded)
            {
                models.Store(encoded);
                WorkOrFetch();
            }
            else if (download.Received > before && download.Received % (Chunks.Window * Chunks.Bytes) == 0)
            {
                Fetch();
            }
        }
        catch (InvalidDataException fault)
        {
            Log.Warning("Part of the model will be fetched again: {Fault}.", fault.Message);
        }
    }

    private void WorkOrFetch()
    {
        if (models.Find(job!) is Lazy<IForwardModel> model)
            worker = Context.ActorOf(WorkerActor.Props(Self, settings.Name, settings.Threads, job!, model));
        else
            Fetch();
    }

    private void Fetch() => coordinator.Tell(new FetchModel { Offset = download.Received });

    /// <summary>A worker that stays lingers until this coordinator is gone, or it would only find it again.</summary>
    private void OnFinished(Finished message)
    {
        Sender.Tell(new Goodbye { Worker = settings.Name });
        if (worker is not null)
        {
            Context.Stop(worker);
            Log.Information("The run {End}.", message.End switch
            {
                RunEnd.Done => "is done",
                RunEnd.Failed => "has failed",
                _ => "was interrupted",
            });
        }

        (worker, job, finished) = (null, null, true);
        if (message.End == RunEnd.Done)
            models.Clear();
        if (settings.ExitWhenDone && message.End != RunEnd.Interrupted)
            ending.TrySetResult(message);
    }

    private void End()
    {
        if (ending.TrySetResult(new Lost(Answered: coordinator is not null || finished)) && job is not null)
            Log.Warning("Lost the coordinator at {Address}.", settings.Join);
    }

    /// <summary>
    /// Says goodbye, so that the coordinator hands this worker's units on at once and counts no failure.
    /// </summary>
    public sealed record Leave;

    /// <summary>The connection broke, the coordinator fell silent, or the cluster gave this node up.</summary>
    public sealed record Lost(bool Answered);
}
