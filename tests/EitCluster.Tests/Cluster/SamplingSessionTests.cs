using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Commands;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Sampling;
using EitCluster.Worker;
using Xunit.Abstractions;

namespace EitCluster.Tests.Cluster;

public sealed class SamplingSessionTests(ITestOutputHelper output) : IDisposable
{
    private static readonly SamplingSettings MonteCarlo = new(SamplingMethod.MonteCarlo, Samples: 300);

    private readonly ScratchFolder folder = new();
    private readonly CancellationTokenSource stop = new(Loopback.Patience);

    public void Dispose()
    {
        stop.Cancel();
        stop.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData("Full")]
    [InlineData("Condensed")]
    [InlineData("Reduced")]
    public async Task Threads_resumption_and_a_cluster_change_no_bit_with_either_sampler(string solver)
    {
        SolverKind kind = Enum.Parse<SolverKind>(solver);
        HostPort address = Loopback.FreeAddress();
        Task[] workers = [.. Enumerable.Range(1, 2).Select(threads =>
            WorkerLoop.RunAsync(new WorkerSettings(address, new(), threads, ExitWhenDone: false), stop.Token))];

        foreach (SamplingMethod method in Enum.GetValues<SamplingMethod>())
        {
            // Each run builds its own model, as each process would.
            SamplingSettings settings = MonteCarlo with { Method = method };
            async Task<Estimate> Run(ClusterOptions options, string saved = null) =>
                (await Sample(SmallStudy.Model(kind), settings, options, saved)).Estimate;

            ForwardModel model = SmallStudy.Model(kind);
            Assert.Equal(kind, model.Kind);
            Estimate serial = SerialSampler.Run(model, settings);
            foreach (int threads in (int[])[1, 2, 5])
                Bits.AssertSame(serial, await Run(new() { Threads = threads }));

            await Sample(model, settings with { Samples = 50 }, saved: folder[$"{method}"]);
            Bits.AssertSame(serial, await Run(new(), folder[$"{method}"]));

            // The same two workers serve both runs.
            Bits.AssertSame(serial, await Run(new() { Threads = 0, MinWorkers = 2, Network = new(address) }));
        }

        await stop.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => Task.WhenAll(workers));
    }

    [Theory]
    [InlineData("Full")]
    [InlineData("Condensed")]
    [InlineData("Reduced")]
    public async Task Blocks_of_currents_change_only_round_off(string solver)
    {
        ForwardModel model = SmallStudy.Model(Enum.Parse<SolverKind>(solver));
        Matrix whole = (await Sample(model, MonteCarlo)).Estimate.Mean;

        foreach (int blocks in (int[])[3, 7])
        {
            Matrix split = (await Sample(model, MonteCarlo, blocks: blocks)).Estimate.Mean;
            output.WriteLine($"{solver}, {blocks} blocks: {(split - whole).FrobeniusNorm / whole.FrobeniusNorm:0.0e0}");
            Assert.InRange((split - whole).FrobeniusNorm / whole.FrobeniusNorm, 0, 1e-12);
        }
    }

    [Theory]
    [InlineData(1e-2, true)]
    [InlineData(1e-9, false)]
    public async Task A_run_says_whether_the_tolerance_or_the_budget_ended_it(double tolerance, bool met)
    {
        SamplingSettings settings = MonteCarlo with { Samples = 100_000, Tolerance = tolerance };

        SamplingOutcome outcome = await Sample(new ExponentialModel(), settings, new() { Threads = 3 });

        Assert.Equal((met, met), (outcome.ToleranceMet, outcome.Estimate.Samples < settings.Samples));
        Bits.AssertSame(SerialSampler.Run(new ExponentialModel(), settings), outcome.Estimate);
        Assert.Equal([16, 32, 64], outcome.History.Take(3).Select(error => error.Samples));
        Assert.Equal(outcome.Estimate.Error, outcome.History[^1]);
        Assert.Equal(outcome.Estimate.Samples, outcome.Workers.Single().Samples);
    }

    [Fact]
    public async Task An_interrupted_run_saves_what_it_has()
    {
        using var interrupt = new CancellationTokenSource();
        int solves = 0;
        var model = new ExponentialModel
        {
            AfterSolving = _ =>
            {
                if (++solves != 200)
                    return;
                interrupt.Cancel();
                stop.Token.WaitHandle.WaitOne();
            },
        };
        await using (var session = SamplingSession.Open(folder.Root, new() { Threads = 1 }))
        {
            await Assert.ThrowsAnyAsync<OperationCanceledException>(
                () => session.RunAsync(model, MonteCarlo, 1, _ => 0, interrupt.Token));
        }

        SamplingOutcome resumed = await Sample(new ExponentialModel(), MonteCarlo, saved: folder.Root);

        Assert.InRange(resumed.ResumedFrom, 1, 199);
        Bits.AssertSame(SerialSampler.Run(new ExponentialModel(), MonteCarlo), resumed.Estimate);
    }

    [Fact]
    public async Task A_solver_that_gives_NaN_stops_the_run_with_the_cause()
    {
        var model = new ExponentialModel { AfterSolving = entries => entries[2] = double.NaN };

        var failure = await Assert.ThrowsAsync<RunFailedException>(() => Sample(model, MonteCarlo));

        Assert.Contains("not finite", failure.Message);
    }

    [Fact]
    public async Task A_failure_of_SFEM_ends_the_sampling()
    {
        await using var session = SamplingSession.Open(null, new() { Threads = 1 });

        await Assert.ThrowsAsync<InvalidDataException>(() => session.RunAsync<int>(
            new ExponentialModel(),
            new(Samples: Limits.Samples),
            blocks: 1,
            _ => throw new InvalidDataException(),
            stop.Token));
    }

    private async Task<SamplingOutcome> Sample(
        IForwardModel model, SamplingSettings job, ClusterOptions options = null, string saved = null, int blocks = 1)
    {
        await using var session = SamplingSession.Open(saved, options ?? new() { Threads = 2 });
        return (await session.RunAsync(model, job, blocks, _ => 0, stop.Token)).Sampling;
    }
}
