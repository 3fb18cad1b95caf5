namespace EitCluster;

/// <summary>
/// Runs long computations on threads of their own: on the thread pool they would starve Akka's heartbeats.
/// </summary>
internal static class Dedicated
{
    // Each thread has a workspace of its own, and the work outside sampling is too short to repay more of them.
    private const int MostThreads = 8;

    private static readonly TaskFactory Threads = new(
        CancellationToken.None, TaskCreationOptions.LongRunning, TaskContinuationOptions.None, TaskScheduler.Default);

    public static Task<T> Run<T>(Func<T> computation) => Threads.StartNew(computation);

    /// <summary>A function of each item, on several threads, the caller's among them.</summary>
    /// <param name="createFunction">Called once by each thread, so the function may keep a workspace.</param>
    public static TResult[] Map<T, TResult>(IReadOnlyList<T> items, Func<Func<T, TResult>> createFunction)
    {
        var results = new TResult[items.Count];
        For(items.Count, () =>
        {
            Func<T, TResult> function = createFunction();
            return i => results[i] = function(items[i]);
        });
        return results;
    }

    /// <summary>Likewise, an action for each index below the count.</summary>
    public static void For(int count, Func<Action<int>> createAction)
    {
        int taken = -1, threads = Math.Clamp(count, 1, Math.Min(MostThreads, Environment.ProcessorCount));
        Task[] others = [.. Enumerable.Range(1, threads - 1).Select(_ => Threads.StartNew(Work))];
        Work();
        Task.WhenAll(others).GetAwaiter().GetResult();

        void Work()
        {
            Action<int>? action = null;
            for (int i; (i = Interlocked.Increment(ref taken)) < count;)
                (action ??= createAction())(i);
        }
    }
}
