using Akka.Actor;
using Akka.TestKit.Xunit2;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Studies;
using EitCluster.Tests.Cluster;
using EitCluster.Tests.Sampling;
using EitCluster.Worker;

namespace EitCluster.Tests.Worker;

public class WorkerActorTests() : TestKit(CoordinatorActorTests.Patient)
{
    private static readonly ExponentialModel Model = new();
    private static readonly SamplingPlan Plan = new(new(SamplingMethod.MonteCarlo, Seed: 5), Model.Currents, 1);
    private static readonly WorkUnit Unit = new(0, 8, 8);

    [Fact]
    public void A_worker_pulls_and_sends_back_the_moments_of_its_unit()
    {
        Assign(Model);

        UnitMoments result = UnitMoments.Parser.ParseFrom(FishForMessage<ResultPart>(_ => true).Chunk.Data);

        Assert.Equal(new UnitSampler(Model, Plan).Compute(Unit).ToMessage(Unit), result);
    }

    [Fact]
    public void A_busy_worker_goes_on_renewing_its_lease()
    {
        using var release = new ManualResetEventSlim();
        Assign(Model with { AfterSolving = _ => release.Wait() });

        Pull heartbeat = FishForMessage<Pull>(pull => pull.Held.Count > 0);
        release.Set();

        Assert.Equal([Unit.ToMessage()], heartbeat.Held);
        FishForMessage<ResultPart>(_ => true);
    }

    [Fact]
    public void A_solver_that_throws_is_reported_and_the_worker_goes_on()
    {
        int solves = 0;
        IActorRef worker = Assign(Model with
        {
            AfterSolving = _ => ArgumentOutOfRangeException.ThrowIfEqual(Interlocked.Increment(ref solves), 3, "pivot"),
        });

        Assert.Contains("pivot", FishForMessage<UnitFailed>(_ => true).Cause);
        worker.Tell(new Assignment { Run = 1, Units = { Unit.ToMessage() } });
        Assert.Equal(Unit.ToMessage(), FishForMessage<ResultPart>(_ => true).Unit);
    }

    [Fact]
    public void A_thread_that_runs_out_of_memory_leaves_its_unit_to_another()
    {
        int solves = 0;
        Assign(Model with
        {
            AfterSolving = _ => GC.KeepAlive(Interlocked.Increment(ref solves) == 3 ? new byte[int.MaxValue] : null),
        });

        Assert.IsType<ResultPart>(FishForMessage<object>(message => message is ResultPart or UnitFailed));
        FishForMessage<Pull>(pull => pull.Threads == 1);
    }

    [Fact]
    public void A_large_result_waits_for_the_coordinator_to_hear_its_first_chunks_and_keeps_its_lease_meanwhile()
    {
        IActorRef worker = Assign(new ExponentialModel(Currents: 170));

        Pull heartbeat = FishForMessage<Pull>(pull => pull.Sent > 0);
        worker.Tell(new Assignment { Run = 1, Heard = heartbeat.Sent });

        Assert.Equal((Outbox.MostBytesInFlight, Unit.ToMessage()), (heartbeat.Sent, heartbeat.Held.Single()));
        Assert.Equal(Outbox.MostBytesInFlight, FishForMessage<ResultPart>(_ => true).Chunk.Offset);
    }

    private IActorRef Assign(ExponentialModel model)
    {
        IActorRef worker = Sys.ActorOf(WorkerActor.Props(TestActor, "worker", 2, Plan.ToJob(run: 1), model));
        Assert.Equal(new Pull { Run = 1, Worker = "worker", Threads = 2 }, ExpectMsg<Pull>());
        worker.Tell(new Assignment { Run = 1, Units = { Unit.ToMessage() } });
        return worker;
    }
}
