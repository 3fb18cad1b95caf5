using System.Diagnostics;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Tests.Cluster;

/// <summary>
/// A study that lasts long enough on this machine for things to go wrong in, and its untroubled result.
/// </summary>
public sealed class LocalRun : IAsyncLifetime, IDisposable
{
    private const double CoreSeconds = 5;

    private readonly ScratchFolder folder = new();

    public string Study => folder["study.toml"];

    public long Samples { get; private set; }

    public byte[] Difference { get; private set; }

    public async Task InitializeAsync()
    {
        Study study = SmallStudy.Of(SolverKind.Condensed, nodes: 5000);
        Samples = (long)(CoreSeconds / FastestSample(SmallStudy.Model(SolverKind.Condensed, study.MeshNodes)));
        folder.Write(Study, StudyWriter.Text(study with { Sampling = new(SamplingMethod.MonteCarlo, Samples) }));
        using Command eit = await Command.Eit("run", Study, "--out", folder["results"]).ExitsWith(ExitCode.Done);
        Difference = await File.ReadAllBytesAsync(folder["results/ntd_difference.npy"]);
    }

    public Task DisposeAsync() => Task.CompletedTask;

    public void Dispose() => folder.Dispose();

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
