namespace EitCluster.Tests.Cluster;

/// <summary>A field whose model is some 30 MB, which is heavy for workers with small heaps.</summary>
public sealed class HeavyRun : LocalRun
{
    protected override string Text() => """
        mesh = { nodes = 24000 }
        currents = { frequencies = 2 }
        solver = { kind = "condensed" }
        sampling = { samples = 32 }
        sfem = { degree = 0 }
        detection = { grid = 8 }

        [[pixel]]
        shape = "disk"
        center = [0, 0]
        radius = 0.75
        [pixel.conductivity]
        law = "lognormal-field"
        mu = 1
        sigma = 0.3
        covariance = "matern32"
        length = 0.2
        terms = 128
        """;
}

public sealed class HeavyModelTests(HeavyRun local) : ProcessScenario(local), IClassFixture<HeavyRun>
{
    [LinuxFact]
    public async Task Workers_that_cannot_hold_the_model_exit_and_the_others_share_one_download_and_fit_their_threads()
    {
        Command eit = Coordinator("--min-workers", "2");
        Command[] cramped = [WorkerWithHeap(40), WorkerWithHeap(40), WorkerWithHeap(40)];
        await Task.WhenAll(cramped.Select(worker => worker.ExitsWith(ExitCode.Failed)));
        Command[] sharing =
        [
            WorkerWithHeap(128, "--cache", Folder["cache"], "--threads", "200"),
            WorkerWithHeap(1024, "--cache", Folder["cache"], "--threads", "2"),
        ];

        int[] threads = [.. Workers(await EndsLikeTheLocalRun(eit)).Select(worker => (int)worker["threads"]).Order()];

        Assert.All([eit, .. cramped], process => Assert.Contains("cannot hold the model", process.Errors));
        Assert.True(threads is [2, > 2 and < 200], string.Join(", ", threads));
        Assert.Contains("of 200 threads", sharing[0].Errors);
        Assert.Single(sharing, worker => worker.Errors.Contains("downloaded nothing"));
        Assert.DoesNotContain("failed on", eit.Errors);
    }

    private Command WorkerWithHeap(int megabytes, params string[] more)
    {
        Setting = Variable("DOTNET_GCHeapHardLimit", $"{megabytes << 20:X}");
        return Worker(more);
    }
}
