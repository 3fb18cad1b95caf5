namespace EitCluster;

/// <summary>
/// Runs long computations on threads of their own: on the thread pool they would starve Akka's heartbeats.
/// </summary>
internal static class Dedicated
{
    public static Task<T> Run<T>(Func<T> computation) =>
        Task.Factory.StartNew(
            computation, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
