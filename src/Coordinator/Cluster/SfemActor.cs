using Akka.Actor;

namespace EitCluster.Coordinator.Cluster;

/// <summary>
/// Solves the stochastic Galerkin problem beside the workers, on a thread of its own so that no heartbeat waits for it.
/// Stopping the actor cancels the solve.
/// </summary>
internal sealed class SfemActor : ReceiveActor, IDisposable
{
    private readonly CancellationTokenSource stopping = new();

    public SfemActor() => Receive<Solve>(solve =>
    {
        (IActorRef asker, CancellationToken cancellation) = (Sender, stopping.Token);
        new Thread(() => asker.Tell(Attempt(solve, cancellation))) { IsBackground = true, Name = "sfem" }.Start();
    });

    public static Props Props { get; } = Props.Create<SfemActor>();

    /// <summary>Akka calls this when the actor stops.</summary>
    public void Dispose() => stopping.Cancel();

    private static object Attempt(Solve solve, CancellationToken cancellation)
    {
        try
        {
            return new Solved(solve.Problem(cancellation));
        }
        catch (Exception cause)
        {
            return new Status.Failure(cause);
        }
    }

    /// <summary>Answered with a <see cref="Solved"/> or a <see cref="Status.Failure"/>.</summary>
    public sealed record Solve(Func<CancellationToken, object?> Problem);

    public sealed record Solved(object? Solution);
}
