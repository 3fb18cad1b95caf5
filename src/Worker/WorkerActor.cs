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
    /// <summary>From a unit's assignment until the last of its result is sent.</summary>
    private readonly HashSet<WorkUnit> held = [];

    private readonly Outbox outbox = new();
    private readonly IActorRef coordinator;
    private readonly ComputeThreads compute;

    public WorkerActor(IActorRef coordinator, string name, int threads, Job job, IForwardModel model)
    {
        (IActorRef self, this.coordinator) = (Self, coordinator);
        compute = new ComputeThreads(threads, job, model, outcome => self.Tell(outcome));

        Receive<Beat>(_ => coordinator.Tell(new Pull
        {
            Run = job.Run,
            Worker = name,
            Threads = compute.Count,
            Held = { held.Select(Wire.ToMessage) },
            Sent = outbox.Sent,
        }));
        Receive<Assignment>(assignment => assignment.Run == job.Run, assignment =>
        {
            foreach (WorkUnit unit in assignment.Units.Select(Wire.ToWorkUnit).Where(held.Add))
                compute.Enqueue(unit);
            outbox.Acknowledge(assignment.Heard);
            Send();
        });
        Receive<UnitComputed>(computed =>
        {
            outbox.Add(computed.Moments.ToParts(job.Run, name, computed.Unit, computed.Seconds));
            Send();
        });
        Receive<UnitThrew>(threw =>
        {
            held.Remove(threw.Unit);
            coordinator.Tell(new UnitFailed
            {
                Run = job.Run,
                Worker = name,
                Unit = threw.Unit.ToMessage(),
                Cause = threw.Cause.Message,
                OutOfMemory = threw.Cause is OutOfMemoryException,
            });
        });
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(IActorRef coordinator, string name, int threads, Job job, IForwardModel model) =>
        Akka.Actor.Props.Create<WorkerActor>(coordinator, name, threads, job, model);

    /// <summary>Akka calls this when the actor stops.</summary>
    public void Dispose() => compute.Dispose();

    protected override void PreStart()
    {
        Self.Tell(Beat.Instance);
        Timers.StartPeriodicTimer(Beat.Instance, Beat.Instance, Wire.Beat);
    }

    private void Send()
    {
        while (outbox.Take() is { } part)
        {
            coordinator.Tell(part);
            if (part.Chunk.Offset + part.Chunk.Data.Length == part.Chunk.Total)
                held.Remove(part.Unit.ToWorkUnit());
        }
    }
}
