namespace EitCluster.Tests.Cluster;

/// <summary>A random field in a ball, on curved tetrahedra, with two levels.</summary>
public sealed class SolidRun : LocalRun
{
    protected override string Text() => $$"""
        domain = { mesh = '{{Path.Combine(Repository.Root, "examples", "own-mesh.msh")}}' }
        mesh = { order = 2, tolerance = 0.2 }
        currents = { frequencies = 2 }
        sampling = { samples = 256, levels = 2 }
        sfem = { degree = 0 }
        detection = { grid = 8 }

        [[pixel]]
        region = "lesion"

        [pixel.conductivity]
        law = "lognormal-field"
        mu = 1
        sigma = 0.5
        covariance = "matern32"
        length = 0.3
        terms = 8
        """;
}

public sealed class SolidRunTests(SolidRun local) : ProcessScenario(local), IClassFixture<SolidRun>
{
    [LinuxFact]
    public async Task A_solid_s_run_on_two_workers_loses_no_bit_when_one_is_killed()
    {
        Command eit = Coordinator("--min-workers", "2"), victim = Worker(), survivor = Worker("--exit-when-done");
        await victim.Says(Computing);

        await victim.Signal("KILL");

        Assert.Equal(2, Workers(await EndsLikeTheLocalRun(eit)).Length);
        await survivor.ExitsWith(ExitCode.Done);
    }
}
