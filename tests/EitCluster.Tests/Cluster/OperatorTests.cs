using System.Diagnostics;
using System.Runtime.Versioning;
using EitCluster.Coordinator.Cluster;
using EitCluster.Protocol;

namespace EitCluster.Tests.Cluster;

/// <summary>What those who run clusters are told, and can count on.</summary>
public sealed class OperatorTests(ShortRun local) : ProcessScenario(local), IClassFixture<ShortRun>
{
    [LinuxFact]
    public async Task A_normal_run_with_TLS_raises_no_alarm_and_its_worker_gives_up_on_the_next_with_0()
    {
        Command eit = Coordinator([.. Tls(), "--min-workers", "2"]), leaver = Worker(Tls());
        await leaver.Says("Got a model");
        await leaver.Signal("TERM");
        await eit.Says("has left");
        Command[] workers = [Worker([.. Tls(), "--exit-when-done"]), Worker([.. Tls(), "--give-up-after", "1"])];

        Assert.Equal(0, (int)(await EndsLikeTheLocalRun(eit))["unreachable"]);

        Assert.All(Workers(Sampling()), worker =>
            Assert.Equal((Wire.Processor, Wire.Release), ((string)worker["processor"], (string)worker["release"])));
        await Task.WhenAll(workers.Select(worker => worker.ExitsWith(ExitCode.Done)));
        Assert.All(
            [eit.Errors, workers[0].Errors, workers[1].Errors, File.ReadAllText(Folder["logs/eit.log"])],
            words => Assert.DoesNotMatch("(?i)speak TLS|malicious|unreachable|does not answer|Refused a", words));
    }

    [LinuxFact]
    public async Task Without_locks_a_run_keeps_its_folder_until_it_is_killed_and_then_its_worker_gives_up()
    {
        Setting = Variable("DOTNET_SYSTEM_IO_DISABLEFILELOCKING", "1");
        Command first = Coordinator("--min-workers", "2");
        await first.Says("Listening");
        Command orphan = Worker("--give-up-after", "0.1");

        Command second = await Run("--seed", "2").ExitsWith(ExitCode.BadInput);
        await orphan.Says("Got a model");
        await first.Says("Waiting for 1 more");
        Assert.False(orphan.HasExited);
        await first.Signal("KILL");
        await first.ExitsWith(Killed);

        Assert.Contains($"Another run (process {first.Id}", second.Errors);
        Assert.Contains("gave up after 0.1 s", (await orphan.ExitsWith(ExitCode.Failed)).Errors);
        await EndsLikeTheLocalRun(Run());
        Assert.False(File.Exists(Folder[FolderLock.OwnerFile]));
    }

    [LinuxFact]
    public async Task A_disk_that_fills_during_the_results_loses_no_sample_and_says_so()
    {
        Command eit = Coordinator();
        File.CreateSymbolicLink(Folder[$"ntd_expected.npy.{eit.Id}.tmp"], "/dev/full");
        Worker();

        Assert.Matches("No space.*samples are saved", (await eit.ExitsWith(ExitCode.Failed)).Errors);

        Assert.Equal(Local.Samples, (long)(await EndsLikeTheLocalRun(Run()))["resumed_from"]);
    }

    [LinuxFact]
    public async Task A_worker_of_another_processor_kind_or_release_is_warned_of()
    {
        Command eit = Coordinator();
        await eit.Says("Listening");
        var hello = new Hello { Protocol = Wire.Protocol, Worker = "odd", Processor = "arm32", Release = "9.9.9" };

        await Visitor.SendAsync(HostPort.Parse("", Address), null, hello);

        await eit.Says($"odd has processor arm32, and the coordinator {Wire.Processor}");
        await eit.Says($"odd has release 9.9.9, and the coordinator {Wire.Release}");
    }

    [LinuxFact]
    [SupportedOSPlatform("linux")]
    public async Task The_script_shares_out_only_the_cores_that_it_may_use()
    {
        File.CreateSymbolicLink(Folder["eit-worker"], "/bin/echo");
        string core = $"{int.TrailingZeroCount((int)Process.GetCurrentProcess().ProcessorAffinity)}";

        Command script = await Start(new Command(
            "taskset",
            ["-c", core, Path.Combine(Repository.Root, "deploy/start-workers.sh"), "1", Address],
            Variable("PATH", $"{Folder.Root}:/usr/bin:/bin") + Variable("OMP_NUM_THREADS", "7"))).ExitsWith(0);

        Assert.Matches("--threads 1( |$)", script.Output);
    }
}
