using Akka.Actor;
using Akka.Cluster;
using Akka.Remote;
using EitCluster.Forward;
using EitCluster.Protocol;
using EitCluster.Worker.Models;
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
    private readonly ModelSupply models;
    private readonly TaskCompletionSource<object> ending;
    private readonly Cluster cluster = Cluster.Get(Context.System);
    private Address address;
    private IActorRef? coordinator, worker;
    private Job? job;
    private int silentBeats;
    private bool computing;
    private RunEnd? end;

    /// <param name="ending">
    /// Gets a <see cref="Finished"/>, a <see cref="Refusal"/>, a <see cref="Lost"/>, or the <see cref="Goodbye"/> of a
    /// worker that cannot work.
    /// </param>
    public LinkActor(WorkerSettings settings, ModelSupply models, TaskCompletionSource<object> ending)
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
        Receive<Ready>(_ => job is not null, ready =>
            worker = Context.ActorOf(WorkerActor.Props(Self, settings.Name, ready.Threads, job!, ready.Model)));
        Receive<Status.Failure>(_ => job is not null, failure => Resign(failure.Cause.GetBaseException()));
        Receive<UnitFailed>(failed => failed.OutOfMemory && job is not null, _ => ResignForMemory());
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

    public static Props Props(WorkerSettings settings, ModelSupply models, TaskCompletionSource<object> ending) =>
        Akka.Actor.Props.Create<LinkActor>(settings, models, ending);

    protected override void PreStart()
    {
        Context.System.EventStream.Subscribe(Self, typeof(AssociationEvent));
        cluster.Subscribe(Self, typeof(ClusterEvent.MemberRemoved));
        Timers.StartPeriodicTimer(Beat.Instance, Beat.Instance, Wire.Beat);
        Greet();
    }

    protected override void PreRestart(Exception reason, object message) => ending.TrySetException(reason);

    private void Greet() => Context.System.Gateway(address, ActorSystems.Coordinator).Tell(new Hello
    {
        Protocol = Wire.Protocol,
        Release = Wire.Release,
        Worker = settings.Name,
        Processor = Wire.Processor,
        ModelBytes = job is null ? 0 : models.Bytes,
    });

    private void OnBeat()
    {
        if (++silentBeats > SilentBeatsAllowed)
            End();
        else if (worker is null && end is null && !ending.Task.IsCompleted)
            Greet();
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

        if (job is null && end is null && welcome.Job is not null)
        {
            job = welcome.Job;
            PrepareAsync(job, models.Get(job.Model), settings.Threads).PipeTo(Self);
        }
    }

    /// <summary>No unit is asked for until the model and a workspace are known to fit.</summary>
    private static async Task<Ready> PrepareAsync(Job job, Task<IForwardModel> arriving, int threads)
    {
        IForwardModel model = await arriving.ConfigureAwait(false);
        return await Dedicated.Run(
            () => new Ready(model, Memory.ThreadsThatFit(model, job.ToPlan(model), threads)));
    }

    private void Resign(Exception cause)
    {
        if (cause is OutOfMemoryException)
            ResignForMemory(cause is InsufficientMemoryException ? cause.Message : null);
        else
            Resign($"cannot load the model: {cause.Message.TrimEnd('.')}.");
    }

    private void ResignForMemory(string? shortfall = null) => Resign(
        $"cannot hold the model of {Memory.Size(job!.Model.Bytes)}: {shortfall ?? "there is no room to solve it"}. "
        + "Give it more memory, or run fewer workers on its machine.");

    private void Resign(string obstacle)
    {
        models.Dispose();
        var goodbye = new Goodbye { Worker = settings.Name, Obstacle = obstacle };
        coordinator.Tell(goodbye);
        ending.TrySetResult(goodbye);
    }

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

        (worker, job, end, silentBeats) = (null, null, end ?? message.End, 0);
        if (message.End == RunEnd.Done)
            models.Dispose();
        if (settings.ExitWhenDone && message.End != RunEnd.Interrupted)
            ending.TrySetResult(message);
    }

    private void End()
    {
        TimeSpan? silence = coordinator is null && end is null ? null : silentBeats * Wire.Beat;
        if (ending.TrySetResult(new Lost(silence, RunIsDone: end == RunEnd.Done)) && job is not null)
            Log.Warning("Lost the coordinator at {Address}.", settings.Join);
    }

    /// <summary>
    /// Says goodbye, so that the coordinator hands this worker's units on at once and counts no failure.
    /// </summary>
    public sealed record Leave;

    /// <summary>The connection broke, the coordinator fell silent, or the cluster gave this node up.</summary>
    /// <param name="Silence">Since the coordinator's last word; null if it never answered.</param>
    public sealed record Lost(TimeSpan? Silence, bool RunIsDone);

    private sealed record Ready(IForwardModel Model, int Threads);
}
