using Akka.Actor;
using EitCluster.Forward;
using EitCluster.Protocol;
using EitCluster.Sampling;

namespace EitCluster.Worker;

/// <summary>
/// Pulls units from a coordinator, hands them to its compute threads, and sends back what they find. It is the same
/// actor inside <c>eit run</c> and in <c>eit-worker</c>.
/// </summary>
internal sealed class WorkerActor : ReceiveActor, IWithTimers, IDisposable
{
    private readonly HashSet<WorkUnit> held = [];
    private readonly ComputeThreads compute;

    public WorkerActor(IActorRef coordinator, string name, int threads, Job job, Lazy<IForwardModel> model)
    {
        IActorRef self = Self;
        compute = new ComputeThreads(threads, job, model, outcome => self.Tell(outcome));

        Receive<Beat>(_ => coordinator.Tell(
            new Pull { Run = job.Run, Worker = name, Threads = threads, Held = { held.Select(Wire.ToMessage) } }));
        Receive<Assignment>(assignment => assignment.Run == job.Run, assignment =>
        {
            foreach (WorkUnit unit in assignment.Units.Select(Wire.ToWorkUnit).Where(held.Add))
                compute.Enqueue(unit);
        });
        Receive<UnitComputed>(computed =>
        {
            held.Remove(computed.Unit);
            foreach (ResultPart part in computed.Moments.ToParts(job.Run, name, computed.Unit, computed.Seconds))
                coordinator.Tell(part);
        });
        Receive<UnitThrew>(threw =>
        {
            held.Remove(threw.Unit);
            (Unit unit, string cause) = (threw.Unit.ToMessage(), threw.Cause.Message);
            coordinator.Tell(new UnitFailed { Run = job.Run, Worker = name, Unit = unit, Cause = cause });
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(IActorRef coordinator, string name, int threads, Job job, Lazy<IForwardModel> model) =>
        Akka.Actor.Props.Create<WorkerActor>(coordinator, name, threads, job, model);

    /// <summary>Akka calls this when the actor stops.</summary>
    public void Dispose() => compute.Dispose();

    protected override void PreStart()
    {
        Self.Tell(Beat.Instance);
        Timers.StartPeriodicTimer(Beat.Instance, Beat.Instance, Wire.Beat);
    }
}
