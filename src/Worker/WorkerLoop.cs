using Akka.Actor;
using EitCluster.Protocol;
using Serilog;

namespace EitCluster.Worker;

/// <summary>
/// Serves one coordinator after another. An Akka node that has left a cluster, or was thrown out, can never join again,
/// so each connection gets an actor system of its own.
/// </summary>
internal static class WorkerLoop
{
    public static async Task RunAsync(WorkerSettings settings, CancellationToken cancellation)
    {
        var models = new ModelCache();

        // A port that is in use is reported now, and not hours later when the coordinator comes up.
        settings.Network.Bind();
        for (bool warned = false; ;)
        {
            Binding binding = settings.Network.Bind(await CoordinatorProbe.WaitAsync(settings, cancellation));
            switch (await ServeAsync(settings, binding, models, cancellation))
            {
                case Finished { End: RunEnd.Done }:
                    return;
                case Finished:
                    throw new RunFailedException("the run has failed. The coordinator's output says why.");
                case Refusal refusal:
                    throw new RunFailedException($"refused by {settings.Join}: {refusal.Reason}");
                case LinkActor.Lost { Answered: false }:
                    if (await CoordinatorProbe.IsStillOpenAsync(settings, cancellation) && !warned)
                    {
                        warned = true;
                        Log.Warning(
                            "{Address} does not answer. Is it an \"eit run\", and can this machine reach the address "
                            + "that it advertises?",
                            settings.Join);
                    }

                    await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
                    break;
            }
        }
    }

    private static async Task<object> ServeAsync(
        WorkerSettings settings, Binding binding, ModelCache models, CancellationToken cancellation)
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
}
