using System.Diagnostics;
using Akka.Actor;
using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Runs;
using EitCluster.Forward;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Shell;
using EitCluster.Studies;
using EitCluster.Worker;
using Serilog;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// One run's sampling, on this machine or many. Open it first: a busy folder or port is then refused before any work,
/// and Akka starts, and workers join, while the model is built. It holds the folder until it is disposed.
/// </summary>
internal sealed class SamplingSession : IAsyncDisposable
{
    private const string LocalWorker = "local";

    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(200), BetweenSaves = TimeSpan.FromSeconds(2);

    private readonly ClusterOptions options;
    private readonly CheckpointStore? checkpoints;
    private readonly Task<(ActorSystem System, Reception? Reception)> starting;
    private volatile Snapshot? progress;

    private SamplingSession(ClusterOptions options, CheckpointStore? checkpoints, Binding? binding)
    {
        (this.options, this.checkpoints) = (options, checkpoints);
        starting = Dedicated.Run(() =>
        {
            Reception? reception = binding is null ? null : new Reception(binding, options.Network.Credentials);
            return (reception?.System ?? ActorSystems.Local(), reception);
        });
    }

    /// <summary>Completes when the actor system is up and, if it listens, takes connections.</summary>
    public Task Started => starting;

    public Timings Timings { get; } = new();

    /// <summary>What the run is chiefly doing, as the status page names it.</summary>
    public string Stage { get; set; } = "mesh";

    /// <summary>The latest look at the samples; null before they begin.</summary>
    public Snapshot? Progress => progress;

    /// <summary>Null unless the run listens, and has begun to.</summary>
    public Reception? Reception => starting.IsCompletedSuccessfully ? starting.Result.Reception : null;

    /// <param name="folder">The output folder; null keeps no checkpoint and no log.</param>
    public static SamplingSession Open(string? folder, ClusterOptions options)
    {
        CheckpointStore? checkpoints = folder is null ? null : new CheckpointStore(folder, options.Fresh);
        try
        {
            Binding? binding = options.Network.Listen is null ? null : options.Network.Bind();
            if (binding is not null)
                options.Network.WarnOfHiddenLoopback(binding);
            return new SamplingSession(options, checkpoints, binding);
        }
        catch
        {
            checkpoints?.Dispose();
            throw;
        }
    }

    /// <summary>What the folder's checkpoint says of one thing that determines the samples, if there is one.</summary>
    public string? Saved(string name) => checkpoints?.Saved(name);

    /// <summary>
    /// States one thing that determines the samples, or with null its absence. Both strings are shown if the checkpoint
    /// differs.
    /// </summary>
    /// <exception cref="InputException">The folder's checkpoint is of a study in which it was otherwise.</exception>
    public void Require(string name, string? value) => checkpoints?.Require(name, value);

    /// <summary>
    /// Computes the samples that the checkpoint lacks, while the SFEM actor runs <paramref name="sfem"/>.
    /// </summary>
    /// <exception cref="OperationCanceledException">On a signal or the token, with progress saved.</exception>
    public async Task<(SamplingOutcome Sampling, T Sfem)> RunAsync<T>(
        IForwardModel model,
        SamplingSettings settings,
        int blocks,
        Func<CancellationToken, T> sfem,
        CancellationToken cancellation = default)
    {
        Stage = "sampling";
        Frontier frontier = Resume(model, SamplingPlan.For(model, settings, blocks));
        (ActorSystem system, Reception? reception) = await starting;
        Task<SfemActor.Solved> solving = system.ActorOf(SfemActor.Props, "sfem")
            .Ask<SfemActor.Solved>(new SfemActor.Solve(token => sfem(token)), CancellationToken.None);

        SamplingOutcome outcome;
        using (Interruption interruption = Interruption.Defer())
        using (var stop = CancellationTokenSource.CreateLinkedTokenSource(interruption.Token, cancellation))
        {
            try
            {
                outcome = await SampleAsync(model, frontier, solving, stop.Token);
                stop.Token.ThrowIfCancellationRequested();
            }
            catch (Exception cause) when (reception is not null)
            {
                await reception.CloseAsync(cause is OperationCanceledException ? RunEnd.Interrupted : RunEnd.Failed);
                await reception.DisposeAsync();
                throw;
            }
        }

        if (reception is not null)
            outcome = outcome.With(await reception.CloseAsync(RunEnd.Done));
        Stage = "sfem";
        var solution = (T)(await solving.WaitAsync(cancellation)).Solution!;
        Stage = "detection";
        return (outcome, solution);
    }

    /// <summary>Writes the results, if the folder is still this run's.</summary>
    public void WriteResults(Action write)
    {
        Stage = "results";
        checkpoints?.RequireFolder();
        try
        {
            // A signal must not leave files of two different runs side by side.
            using (Interruption.Defer())
                write();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RunFailedException(
                $"cannot write the results: {fault.Message.TrimEnd('.')}. The samples are saved: make room, or mend "
                + "the folder, and run the same command again without --fresh.",
                fault);
        }
    }

    public async ValueTask DisposeAsync()
    {
        checkpoints?.Dispose();
        await Task.WhenAny(starting);
        if (!starting.IsCompletedSuccessfully)
            return;
        (ActorSystem system, Reception? reception) = await starting;
        if (reception is null || system.WhenTerminated.IsCompleted)
        {
            _ = system.Terminate();
            return;
        }

        // If the run never began, its workers should wait for the next attempt.
        await Task.WhenAny(reception.CloseAsync(RunEnd.Interrupted), system.WhenTerminated);
        await reception.DisposeAsync();
    }

    private Frontier Resume(IForwardModel model, SamplingPlan plan)
    {
        Require("sampling.method", plan.Settings.Method.Keyword());
        Require("sampling.seed", $"{plan.Settings.Seed}");
        Require("currents.blocks", $"{plan.Blocks.Count}");
        Require("the number of currents", $"{model.Currents}");
        Require("the number of random variables", $"{model.Variables}");
        var frontier = new Frontier(plan, checkpoints?.Resume(plan));
        if (checkpoints is not null)
            Logging.AlsoTo(Path.Combine(checkpoints.Folder, "logs"));
        if (frontier.Samples > 0)
            Log.Information("Resuming with {Samples:N0} samples from the checkpoint.", frontier.Samples);
        return frontier;
    }

    private async Task<SamplingOutcome> SampleAsync(
        IForwardModel model, Frontier frontier, Task sfem, CancellationToken stop)
    {
        (ActorSystem system, Reception? reception) = await starting;
        Job job = frontier.Plan.ToJob(run: (ulong)Random.Shared.NextInt64());
        bool needsWorkers = !frontier.IsComplete;
        int threads = needsWorkers && options.Threads > 0
            ? await Dedicated.Run(() => Memory.ThreadsThatFit(model, frontier.Plan, options.Threads))
            : 0;
        var ledger = new WorkLedger(
            frontier,
            reception is null ? UnitSizing.Local : UnitSizing.Networked(frontier.Plan),
            workersToStart: options.MinWorkers + Math.Sign(options.Threads));
        var outcome = new TaskCompletionSource<SamplingOutcome>(TaskCreationOptions.RunContinuationsAsynchronously);
        IActorRef coordinator = system.ActorOf(CoordinatorActor.Props(job.Run, ledger, outcome), "ledger");
        IActorRef local = threads > 0
            ? system.ActorOf(WorkerActor.Props(coordinator, LocalWorker, threads, job, model), LocalWorker)
            : ActorRefs.Nobody;
        try
        {
            if (needsWorkers && reception is not null)
                await Dedicated.Run(() => reception.Open(job, model, coordinator));
            await WatchAsync(coordinator, () => outcome.Task.IsCompleted || sfem.IsFaulted, outcome.Task, stop);
            if (!outcome.Task.IsCompleted)
                await sfem;
            return await outcome.Task;
        }
        finally
        {
            local.Tell(PoisonPill.Instance);
            coordinator.Tell(PoisonPill.Instance);
        }
    }

    /// <summary>Shows progress and saves it, every few seconds and once more at the end, whatever the end is.</summary>
    private async Task WatchAsync(IActorRef coordinator, Func<bool> isOver, Task settled, CancellationToken stop)
    {
        using var display = new ProgressDisplay();
        var clock = Stopwatch.StartNew();
        (TimeSpan nextSave, long savedUnits) = (BetweenSaves, 0);
        for (bool last = false; !last;)
        {
            await Task.WhenAny(settled, Task.Delay(Refresh, stop));
            last = isOver() || stop.IsCancellationRequested;
            Snapshot run = await coordinator.Ask<Snapshot>(new CoordinatorActor.Inspect(), CancellationToken.None);
            progress = run;
            if (!last)
                display.Show(run, Reception?.Guests.Preparing.Count ?? 0);
            if (checkpoints is not null && run.Units > savedUnits && (last || clock.Elapsed >= nextSave))
            {
                TimeSpan before = clock.Elapsed;
                checkpoints.Save(run.Saved);

                // However large the checkpoint or slow the disk, saving takes a fifth of the time at most.
                TimeSpan pause = 4 * (clock.Elapsed - before);
                (nextSave, savedUnits) = (clock.Elapsed + (pause > BetweenSaves ? pause : BetweenSaves), run.Units);
            }

            if (last && stop.IsCancellationRequested && checkpoints is not null)
                Log.Information("{Samples:N0} samples are saved. To go on, run again without --fresh.", run.Samples);
        }

        stop.ThrowIfCancellationRequested();
    }
}
