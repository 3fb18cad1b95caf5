namespace EitCluster;

/// <summary>
/// Runs long computations on threads of their own: on the thread pool they would starve Akka's heartbeats.
/// </summary>
internal static class Dedicated
{
    // Each thread has a workspace of its own, and the work outside sampling is too short to repay more of them.
    private const int MostThreads = 8;

    public static Task<T> Run<T>(Func<T> computation) =>
        Task.Factory.StartNew(
            computation, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>A function of each item, on several threads, the caller's among them.</summary>
    /// <param name="createFunction">Called once by each thread, so the function may keep a workspace.</param>
    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<Func<T, TResult>> createFunction)
    {
        var results = new TResult[items.Count];
        int taken = -1, threads = Math.Clamp(items.Count, 1, Math.Min(MostThreads, Environment.ProcessorCount));
        Task[] others = [.. Enumerable.Range(1, threads - 1).Select(_ => Run(Work))];
        Work();
        Task.WhenAll(others).GetAwaiter().GetResult();
        return results;

        TResult[] Work()
        {
            Func<T, TResult>? function = null;
            for (int i; (i = Interlocked.Increment(ref taken)) < items.Count;)
                results[i] = (function ??= createFunction())(items[i]);
            return results;
        }
    }
}
