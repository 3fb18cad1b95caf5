using System.Text.Json.Nodes;

namespace EitCluster.Tests.Cluster;

/// <summary>
/// <c>eit</c> and <c>eit-worker</c> on loopback. Whatever befalls them, the result is the local run's.
/// </summary>
public sealed class RealProcessTests(LongRun local) : ProcessScenario(local), IClassFixture<LongRun>
{
    private const string NoWorkers = "There are no workers";

    [LinuxFact]
    public async Task A_killed_worker_costs_no_bit()
    {
        Command eit = Coordinator("--min-workers", "2"), victim = Worker(), survivor = Worker("--exit-when-done");
        await victim.Says(Computing);

        await victim.Signal("KILL");

        Assert.Equal(2, Workers(await EndsLikeTheLocalRun(eit)).Length);
        await survivor.ExitsWith(ExitCode.Done);
    }

    [LinuxFact]
    public async Task With_all_workers_killed_the_coordinator_waits_and_a_new_one_finishes()
    {
        Command eit = Coordinator("--min-workers", "2");
        Command[] victims = [Worker(), Worker()];
        await Task.WhenAll(victims.Select(victim => victim.Says(Computing)));

        await Task.WhenAll(victims.Select(victim => victim.Signal("KILL")));
        await eit.Says(NoWorkers);
        Worker("--threads", "2");

        Assert.All(Workers(await EndsLikeTheLocalRun(eit))[..2], victim => Assert.True((int)victim["times_lost"] > 0));
    }

    [LinuxFact]
    public async Task A_worker_frozen_past_its_lease_comes_back_and_counts_nothing_twice()
    {
        Command eit = Coordinator(), frozen = Worker();
        await frozen.Says(Computing);

        await frozen.Signal("STOP");
        await eit.Says("leases have run out");
        await Worker().Says(Computing);
        await frozen.Signal("CONT");

        JsonNode thawed = Workers(await EndsLikeTheLocalRun(eit))[0];
        Assert.True((int)thawed["times_lost"] > 0 && (int)thawed["units"] > 0, $"{thawed}");
    }

    [LinuxFact]
    public async Task A_late_joiner_shares_the_work_and_a_worker_that_leaves_is_not_lost()
    {
        Command eit = Coordinator(), early = Worker();
        await early.Says(Computing);
        await eit.Writes(Checkpoint);

        await early.Signal("TERM");
        await early.ExitsWith(ExitCode.Interrupted);
        await eit.Says("has left");
        Worker("--threads", "2");

        Assert.Equal(
            [(0, true), (0, true)],
            Workers(await EndsLikeTheLocalRun(eit)).Select(w => ((int)w["times_lost"], (int)w["units"] > 0)));
    }

    [LinuxFact]
    public async Task The_same_workers_rejoin_a_coordinator_that_was_killed_and_restarted()
    {
        Command[] workers = [Worker("--exit-when-done"), Worker("--exit-when-done")];
        await Task.WhenAll(workers.Select(worker => worker.Says("Waiting for a coordinator")));
        Command first = Coordinator("--min-workers", "2");
        await first.Writes(Checkpoint);

        await first.Signal("KILL");
        await first.ExitsWith(Killed);
        JsonNode sampling = await EndsLikeTheLocalRun(Coordinator("--min-workers", "2"));

        Assert.InRange((long)sampling["resumed_from"], 1, Local.Samples - 1);
        await Task.WhenAll(workers.Select(worker => worker.ExitsWith(ExitCode.Done)));
    }

    [LinuxFact]
    public async Task A_signal_saves_a_local_run_and_a_truncated_checkpoint_falls_back_on_the_previous()
    {
        Command first = Run("--threads", "1");
        await first.Writes(Checkpoint);
        await first.Signal("TERM");
        await first.ExitsWith(ExitCode.Interrupted);
        Assert.Contains("samples are saved", first.Errors);
        await Run("--samples", "100").ExitsWith(ExitCode.Done);

        File.WriteAllBytes(Checkpoint, File.ReadAllBytes(Checkpoint)[..^100]);
        Command second = Run();

        Assert.InRange((long)(await EndsLikeTheLocalRun(second))["resumed_from"], 101, Local.Samples - 1);
        Assert.Contains("is damaged", second.Errors);
    }

    [LinuxFact]
    public async Task One_worker_serves_a_run_of_1000_samples_and_then_only_the_4000_that_extend_it()
    {
        Worker();
        await Coordinator("--samples", "1000").ExitsWith(ExitCode.Done);
        Command fresh = Start(Command.Eit("run", Local.Study, "--samples", "5000", "--out", Folder["fresh"]));

        await Coordinator("--samples", "5000").ExitsWith(ExitCode.Done);

        await fresh.ExitsWith(ExitCode.Done);
        Assert.Equal(
            File.ReadAllBytes(Folder["fresh/ntd_difference.npy"]), File.ReadAllBytes(Folder["ntd_difference.npy"]));
        Assert.Equal((1000, 4000), ((int)Sampling()["resumed_from"], (int)Workers(Sampling()).Single()["samples"]));
    }
}
