using System.Diagnostics;
using Akka.Actor;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Worker;
using Google.Protobuf;

namespace EitCluster.Coordinator.Cluster;

/// <summary>Carries messages between the workers and the <see cref="WorkLedger"/>, which it alone touches.</summary>
internal sealed class CoordinatorActor : ReceiveActor, IWithTimers
{
    private readonly ulong run;
    private readonly WorkLedger ledger;
    private readonly TaskCompletionSource<SamplingOutcome> outcome;
    private readonly Dictionary<string, Channel> channels = [];
    private readonly Stopwatch clock = new();
    private long horizon;

    /// <param name="outcome">Completed, or failed with the cause, when the ledger is settled.</param>
    public CoordinatorActor(ulong run, WorkLedger ledger, TaskCompletionSource<SamplingOutcome> outcome)
    {
        (this.run, this.ledger, this.outcome) = (run, ledger, outcome);

        Receive<Pull>(pull => pull.Run == run && pull.Threads is > 0 and <= NodeFlags.MostThreads, OnPull);
        Receive<ResultPart>(part => part.Run == run && channels.ContainsKey(part.Worker), OnResultPart);
        Receive<UnitFailed>(failed => failed.Run == run && channels.ContainsKey(failed.Worker), failed =>
        {
            ledger.Fail(failed.Worker, failed.Unit.ToWorkUnit(), failed.Cause);
            MoveOn(failed.Worker);
        });
        Receive<Goodbye>(goodbye =>
        {
            ledger.Leave(goodbye.Worker);
            channels.Remove(goodbye.Worker);
        });
        Receive<Beat>(_ =>
        {
            ledger.Beat();
            ReportIfSettled();
        });
        Receive<Inspect>(_ => Sender.Tell(Snapshot.Of(ledger)));
    }

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props Props(ulong run, WorkLedger ledger, TaskCompletionSource<SamplingOutcome> outcome) =>
        Akka.Actor.Props.Create<CoordinatorActor>(run, ledger, outcome);

    protected override void PreStart()
    {
        Timers.StartPeriodicTimer(Beat.Instance, Beat.Instance, Wire.Beat);
        ReportIfSettled();
    }

    protected override void PreRestart(Exception reason, object message) => outcome.TrySetException(reason);

    private void OnPull(Pull pull)
    {
        if (!channels.TryGetValue(pull.Worker, out Channel? channel) || !channel.Actor.Equals(Sender))
        {
            int mostBytes = 64 + 2 * sizeof(double) * ledger.Frontier.Plan.Blocks.Max(ledger.Frontier.Plan.LengthOf);
            channels[pull.Worker] = new Channel(Sender, new ChunkJoiner(mostBytes));
        }

        (channels[pull.Worker].Threads, channels[pull.Worker].Heard) = (pull.Threads, pull.Sent);
        ledger.Renew(pull.Worker, pull.Threads, pull.Held.Select(Wire.ToWorkUnit));
        MoveOn(pull.Worker);
    }

    private void OnResultPart(ResultPart part)
    {
        (WorkUnit unit, Channel channel) = (part.Unit.ToWorkUnit(), channels[part.Worker]);
        channel.Heard = part.Sent;

        // On a slow link the heartbeats queue behind a large result, so each of its chunks counts as one.
        ledger.Renew(part.Worker, channel.Threads, [unit]);
        try
        {
            if (channel.Join(unit, part.Chunk) is { } payload)
            {
                UnitMoments result = UnitMoments.Parser.ParseFrom(payload);
                if (result.Unit.ToWorkUnit() != unit)
                    throw new InvalidDataException("the result is another unit's");
                ledger.Complete(part.Worker, unit, result.ToMoments(), part.Seconds);
            }
        }
        catch (Exception fault) when (fault is InvalidDataException or InvalidProtocolBufferException)
        {
            ledger.Fail(part.Worker, unit, fault.Message);
        }

        MoveOn(part.Worker);
    }

    /// <summary>Answers the worker that spoke, and all the others too if there is newly work for them.</summary>
    private void MoveOn(string speaker)
    {
        ReportIfSettled();
        foreach (string worker in horizon == ledger.Horizon ? [speaker] : channels.Keys.ToArray())
        {
            List<WorkUnit> units = ledger.Assign(worker);
            if (units.Count > 0)
                clock.Start();
            Channel channel = channels[worker];
            channel.Actor.Tell(
                new Assignment { Run = run, Units = { units.Select(Wire.ToMessage) }, Heard = channel.Heard });
        }

        horizon = ledger.Horizon;
    }

    private void ReportIfSettled()
    {
        if (!ledger.IsSettled || outcome.Task.IsCompleted)
            return;
        clock.Stop();
        if (ledger.Failure is { } cause)
            outcome.SetException(new RunFailedException(cause));
        else
            outcome.SetResult(SamplingOutcome.Of(ledger, clock.Elapsed.TotalSeconds));
    }

    /// <summary>Asks for a <see cref="Snapshot"/>.</summary>
    public sealed record Inspect;

    /// <summary>A worker's address, and the result that it is in the middle of sending.</summary>
    private sealed class Channel(IActorRef actor, ChunkJoiner joiner)
    {
        private WorkUnit sending;

        public IActorRef Actor => actor;

        public int Threads { get; set; }

        public long Heard { get; set; }

        /// <summary>When a result's tail and the next one's head are both lost, the rest must not be spliced.</summary>
        public byte[]? Join(WorkUnit unit, Chunk? chunk)
        {
            if (unit != sending || chunk?.Offset == 0)
                joiner.Reset();
            sending = unit;
            return joiner.Add(chunk);
        }
    }
}
