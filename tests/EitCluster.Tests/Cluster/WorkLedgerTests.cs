using EitCluster.Coordinator.Cluster;
using EitCluster.Sampling;
using EitCluster.Studies;
using EitCluster.Tests.Sampling;

namespace EitCluster.Tests.Cluster;

public class WorkLedgerTests
{
    private static readonly ExponentialModel Model = new();

    private WorkLedger ledger = Ledger(1000);

    [Fact]
    public void A_silent_workers_units_go_to_another_only_when_its_lease_has_run_out()
    {
        List<WorkUnit> held = Pull("silent");

        Beat(WorkLedger.LeaseBeats);
        Assert.Empty(Pull("early").Intersect(held));
        Beat(1);
        Assert.Equal(held, Pull("late"));
    }

    [Fact]
    public void A_slow_worker_keeps_the_units_that_it_renews_and_loses_those_it_does_not()
    {
        List<WorkUnit> held = Pull("slow");

        for (int beat = 0; beat < 3 * WorkLedger.LeaseBeats; beat++)
        {
            ledger.Renew("slow", 1, [held[0]]);
            Beat(1);
        }

        Assert.Equal([held[1]], Pull("other").Intersect(held));
    }

    [Fact]
    public void The_first_result_wins_even_after_its_lease()
    {
        WorkUnit unit = Pull("frozen")[0];
        Beat(WorkLedger.LeaseBeats + 1);
        Assert.Contains(unit, Pull("other"));

        Assert.True(Deliver("frozen", unit));
        Assert.False(Deliver("other", unit));
        Assert.Equal(unit.Count, ledger.Frontier.Samples);
    }

    [Fact]
    public void Near_the_end_an_idle_worker_duplicates_a_stragglers_unit()
    {
        ledger = Ledger(2);
        List<WorkUnit> held = Pull("straggler");

        Assert.Equal([held[0]], Pull("idle"));
    }

    [Fact]
    public void Units_grow_with_a_workers_speed()
    {
        ledger = Ledger(1 << 30);
        long UnitAfterWarmingUp(string worker, double secondsPerSample)
        {
            List<WorkUnit> units = [];
            for (int round = 0; round < 10; round++)
                (units = Pull(worker)).ForEach(unit => Deliver(worker, unit, unit.Count * secondsPerSample));
            return units[^1].Count;
        }

        Assert.Equal(4, UnitAfterWarmingUp("slow", 1e-2));
        Assert.Equal(512, UnitAfterWarmingUp("fast", 1e-4));
    }

    [Theory]
    [InlineData(double.NaN, 0, 6)]
    [InlineData(double.PositiveInfinity, 0, 6)]
    [InlineData(1, double.NaN, 6)]
    [InlineData(1, -1, 6)]
    [InlineData(1, 0, 5)]
    public void A_malformed_result_is_never_merged_and_its_unit_goes_to_another(double mean, double spread, int entries)
    {
        WorkUnit unit = Pull("faulty")[0];
        var moments = new Moments(unit.Count, [.. new double[entries - 1], mean], [.. new double[entries - 1], spread]);

        Assert.False(ledger.Complete("faulty", unit, moments, 1));
        Assert.Equal(0, ledger.Frontier.Samples);
        Assert.Contains(unit, Pull("sound"));
    }

    [Fact]
    public void A_unit_that_fails_three_times_stops_the_run_with_the_cause()
    {
        foreach (string worker in (string[])["a", "b", "c"])
        {
            Assert.Null(ledger.Failure);
            ledger.Fail(worker, Pull(worker)[0], "not positive definite");
        }

        Assert.Matches("failed 3 times, last on worker c: not positive definite", ledger.Failure);
    }

    [Fact]
    public void One_broken_worker_cannot_stop_a_run_that_has_a_sound_one()
    {
        Queue<WorkUnit> sound = new(Pull("sound"));
        while (!ledger.IsSettled)
        {
            for (int i = 0; i < 5; i++)
                Pull("broken").ForEach(unit => ledger.Fail("broken", unit, "bad memory"));
            Deliver("sound", sound.Dequeue());
            Pull("sound").ForEach(sound.Enqueue);
        }

        Assert.Null(ledger.Failure);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Workers_that_keep_vanishing_stop_a_run_only_if_it_makes_no_headway(bool headway)
    {
        for (int worker = 0; worker < 3; worker++)
        {
            Assert.Null(ledger.Failure);
            WorkUnit last = Pull($"{worker}").MaxBy(unit => unit.Start);
            if (headway)
                Deliver($"{worker}", last);
            Beat(WorkLedger.LeaseBeats + 1);
        }

        Assert.Equal(headway, ledger.Failure is null);
    }

    [Fact]
    public void Workers_that_leave_politely_are_no_failures()
    {
        for (int worker = 0; worker < 10; worker++)
        {
            Assert.Equal(0, Pull($"{worker}")[0].Start);
            ledger.Leave($"{worker}");
        }

        Assert.Null(ledger.Failure);
    }

    [Fact]
    public void Nothing_is_handed_out_until_enough_workers_are_there()
    {
        ledger = Ledger(1000, workersToStart: 2);

        Assert.Empty(Pull("first"));
        Assert.Equal(1, ledger.WorkersAwaited);
        Assert.NotEmpty(Pull("second"));
        ledger.Leave("second");
        Assert.NotEmpty(Pull("first"));
    }

    private static WorkLedger Ledger(long samples, int workersToStart = 0) => new(
        new Frontier(new SamplingPlan(new SamplingSettings(SamplingMethod.MonteCarlo, samples), Model.Currents, 1)),
        UnitSizing.Local,
        workersToStart);

    private List<WorkUnit> Pull(string worker)
    {
        ledger.Renew(worker, threads: 1, held: []);
        return ledger.Assign(worker);
    }

    private bool Deliver(string worker, WorkUnit unit, double seconds = 0.001) =>
        ledger.Complete(worker, unit, new UnitSampler(Model, ledger.Frontier.Plan).Compute(unit), seconds);

    private void Beat(int beats)
    {
        for (int beat = 0; beat < beats; beat++)
            ledger.Beat();
    }
}
