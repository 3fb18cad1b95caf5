using Akka.Actor;
using Akka.TestKit.Xunit2;
using EitCluster.Coordinator.Cluster;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Studies;
using EitCluster.Tests.Sampling;
using Google.Protobuf;

namespace EitCluster.Tests.Cluster;

public class CoordinatorActorTests : TestKit
{
    /// <summary>Time-outs only end a test that has already failed, so they allow for a very busy machine.</summary>
    internal const string Patient = """
        akka { loglevel = ERROR, stdout-loglevel = ERROR, test.single-expect-default = 60s }
        """;

    private const ulong Run = 7;

    /// <summary>So many currents that a result takes three chunks.</summary>
    private static readonly ExponentialModel Model = new(Currents: 150);

    private static readonly SamplingPlan Plan = new(new(SamplingMethod.MonteCarlo, Samples: 2), Model.Currents, 1);

    private readonly TaskCompletionSource<SamplingOutcome> outcome = new();
    private readonly IActorRef coordinator;

    public CoordinatorActorTests()
        : base(Patient) =>
        coordinator = Sys.ActorOf(CoordinatorActor.Props(Run, new(new Frontier(Plan), UnitSizing.Local), outcome));

    [Fact]
    public async Task Results_in_chunks_are_merged_into_the_serial_bits()
    {
        foreach (WorkUnit unit in Pull().AsEnumerable().Reverse())
            Tell(Parts(unit));

        SamplingOutcome result = await outcome.Task.WaitAsync(RemainingOrDefault);
        Bits.AssertSame(SerialSampler.Run(Model, Plan.Settings), result.Estimate);
        Assert.Equal([("worker", 2.0)], result.Workers.Select(worker => (worker.Name, worker.Samples)));
    }

    [Fact]
    public void The_head_of_one_result_is_not_joined_to_the_tail_of_another()
    {
        WorkUnit[] units = Pull();

        Tell([Parts(units[0])[0], .. Parts(units[1])[1..]]);

        Assert.Equal(0, Inspect().Samples);
    }

    [Fact]
    public void A_worker_whose_result_trickles_in_is_not_given_up()
    {
        ResultPart[] parts = Parts(new WorkUnit(0, 0, 1));
        Pull();

        foreach (ResultPart part in parts)
            Tell([.. Enumerable.Repeat(Beat.Instance, WorkLedger.LeaseBeats / 2 - 1), part]);

        Assert.Equal([(1, 0)], Inspect().Workers.Select(worker => ((int)worker.Units, worker.TimesLost)));
    }

    [Fact]
    public void A_result_from_an_earlier_run_is_ignored()
    {
        Tell(Parts(Pull()[0], run: Run - 1));

        Assert.Equal(0, Inspect().Samples);
    }

    [Fact]
    public void A_damaged_result_is_dropped_and_its_unit_handed_out_again()
    {
        WorkUnit unit = Pull()[0];
        ResultPart[] parts = Parts(unit);
        parts[^1].Chunk.Data = ByteString.CopyFrom(new byte[parts[^1].Chunk.Data.Length - 1].Append((byte)1).ToArray());

        Tell(parts);

        Assert.Contains(unit.ToMessage(), FishForMessage<Assignment>(answer => answer.Units.Count > 0).Units);
        Assert.Equal(0, Inspect().Samples);
    }

    [Fact]
    public async Task A_third_failure_fails_the_outcome_with_its_cause()
    {
        var failed = new UnitFailed { Run = Run, Worker = "worker", Unit = Pull()[0].ToMessage(), Cause = "no pivot" };

        Tell([failed, failed, failed]);

        var failure = await Assert.ThrowsAsync<RunFailedException>(() => outcome.Task.WaitAsync(RemainingOrDefault));
        Assert.Contains("no pivot", failure.Message);
    }

    private static ResultPart[] Parts(WorkUnit unit, ulong run = Run) =>
        [.. new UnitSampler(Model, Plan).Compute(unit).ToParts(run, "worker", unit, seconds: 1)];

    private void Tell(IEnumerable<object> messages)
    {
        foreach (object message in messages)
            coordinator.Tell(message, TestActor);
    }

    private WorkUnit[] Pull()
    {
        Tell([new Pull { Run = Run, Worker = "worker", Threads = 1 }]);
        return [.. ExpectMsg<Assignment>().Units.Select(Wire.ToWorkUnit)];
    }

    private Snapshot Inspect()
    {
        Tell([new CoordinatorActor.Inspect()]);
        return FishForMessage<Snapshot>(_ => true);
    }
}
