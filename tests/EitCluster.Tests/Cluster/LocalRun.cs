using System.Diagnostics;
using System.Text.Json.Nodes;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Tests.Cluster;

/// <summary>A study, and its untroubled result.</summary>
public abstract class LocalRun : IAsyncLifetime
{
    public string Study => Folder["study.toml"];

    public long Samples { get; private set; }

    public byte[] Difference { get; private set; }

    private ScratchFolder Folder { get; } = new();

    public async Task InitializeAsync()
    {
        Folder.Write(Study, Text());
        using Command eit = await Command.Eit("run", Study, "--out", Folder["results"]).ExitsWith(ExitCode.Done);
        Difference = await File.ReadAllBytesAsync(Folder["results/ntd_difference.npy"]);
        Samples =
            (long)JsonNode.Parse(await File.ReadAllTextAsync(Folder["results/summary.json"]))["sampling"]["samples"];
    }

    public Task DisposeAsync()
    {
        Folder.Dispose();
        return Task.CompletedTask;
    }

    protected abstract string Text();
}

/// <summary>One that is over as soon as a worker takes it on.</summary>
public sealed class ShortRun : LocalRun
{
    protected override string Text() =>
        StudyWriter.Text(SmallStudy.Of(SolverKind.Condensed) with { Sampling = new(Samples: 256) });
}

/// <summary>One that lasts long enough on this machine for things to go wrong in.</summary>
public sealed class LongRun : LocalRun
{
    private const double CoreSeconds = 5;
    private const int Nodes = 5000;

    protected override string Text()
    {
        long samples = (long)(CoreSeconds / FastestSample(SmallStudy.Model(SolverKind.Condensed, Nodes)));
        return StudyWriter.Text(
            SmallStudy.Of(SolverKind.Condensed, Nodes) with { Sampling = new(SamplingMethod.MonteCarlo, samples) });
    }

    /// <summary>Load only slows a sample down, so a run sized by the fastest cannot end early.</summary>
    private static double FastestSample(ForwardModel model)
    {
        var sampler = new UnitSampler(model, new SamplingPlan(new(SamplingMethod.MonteCarlo), model.Currents, 1));
        double fastest = double.MaxValue;
        for (var all = Stopwatch.StartNew(); all.Elapsed.TotalSeconds < 1;)
        {
            var one = Stopwatch.StartNew();
            sampler.Compute(new WorkUnit(0, 0, 8));
            fastest = Math.Min(fastest, one.Elapsed.TotalSeconds / 8);
        }

        return fastest;
    }
}
