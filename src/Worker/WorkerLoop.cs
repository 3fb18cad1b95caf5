using System.Diagnostics;
using System.Net;
using Akka.Actor;
using EitCluster.Protocol;
using EitCluster.Worker.Models;
using Serilog;

namespace EitCluster.Worker;

/// <summary>
/// Serves one coordinator after another. An Akka node that has left a cluster, or was thrown out, can never join again,
/// so each connection gets an actor system of its own.
/// </summary>
internal sealed class WorkerLoop(WorkerSettings settings, ModelSupply models, CancellationToken cancellation)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan heardAt;
    private bool warned, lastRunIsDone;

    private bool HasWaitedEnough => clock.Elapsed - heardAt >= settings.GiveUpAfter;

    public static async Task RunAsync(WorkerSettings settings, CancellationToken cancellation)
    {
        // A port that is in use is reported now, and not hours later when the coordinator comes up.
        settings.Network.WarnOfHiddenLoopback(settings.Network.Bind());
        using var models = new ModelSupply(settings);
        await new WorkerLoop(settings, models, cancellation).RunAsync();
    }

    private async Task RunAsync()
    {
        while (await AwaitCoordinatorAsync() is { } outward)
        {
            switch (await ServeAsync(settings.Network.Bind(outward)))
            {
                case Finished { End: RunEnd.Done }:
                    return;
                case Finished:
                    throw new RunFailedException("the run has failed. The coordinator's output says why.");
                case Refusal refusal:
                    throw new RunFailedException($"refused by {settings.Join}: {refusal.Reason}");
                case Goodbye goodbye:
                    throw new RunFailedException($"this worker {goodbye.Obstacle}");
                case LinkActor.Lost { Silence: { } silence } lost:
                    (heardAt, lastRunIsDone) = (clock.Elapsed - silence, lost.RunIsDone);
                    break;
                case LinkActor.Lost when HasWaitedEnough:
                    GiveUp();
                    return;
                default:
                    await WarnIfStillOpenAsync();
                    break;
            }
        }

        GiveUp();
    }

    /// <returns>This machine's address on the route to the coordinator; null if none came in time.</returns>
    private async Task<IPAddress?> AwaitCoordinatorAsync()
    {
        for (string? told = null; ; await Task.Delay(Wire.Beat / 2, cancellation))
        {
            (IPAddress? outward, string? obstacle) = await CoordinatorProbe.LookAsync(settings, cancellation);
            if (outward is not null)
                return outward;
            if (told != obstacle)
                Log.Information("Waiting for a coordinator at {Address} ({Cause}).", settings.Join, told = obstacle);
            if (HasWaitedEnough)
                return null;
        }
    }

    private async Task<object> ServeAsync(Binding binding)
    {
        ActorSystem system = ActorSystems.Listening(ActorSystems.Worker, binding, settings.Network.Credentials);
        try
        {
            var ending = new TaskCompletionSource<object>(TaskCreationOptions.RunContinuationsAsynchronously);
            IActorRef link = system.ActorOf(LinkActor.Props(settings, models, ending), ActorSystems.Worker);
            using (cancellation.Register(() => link.Tell(new LinkActor.Leave())))
                return await ending.Task;
        }
        finally
        {
            await system.StopAsync();
        }
    }

    private async Task WarnIfStillOpenAsync()
    {
        await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
        if (!warned && (warned = (await CoordinatorProbe.LookAsync(settings, cancellation)).Outward is not null))
        {
            Log.Warning(
                "{Address} does not answer. Is it an \"eit run\", and can this machine reach the address that it "
                + "advertises?",
                settings.Join);
        }
    }

    /// <summary>It is no failure that no run follows one that was done.</summary>
    private void GiveUp()
    {
        string words = $"after {settings.GiveUpAfter!.Value.TotalSeconds} s without a coordinator at {settings.Join}";
        if (!lastRunIsDone)
            throw new RunFailedException($"gave up {words}.");
        Log.Information("Exiting {Words}.", words);
    }
}
