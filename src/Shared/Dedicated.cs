namespace EitCluster;

/// <summary>
/// Runs long computations on threads of their own: on the thread pool they would starve Akka's heartbeats.
/// </summary>
internal static class Dedicated
{
    // Each thread has a workspace of its own, and the work outside sampling is too short to repay more of them.
    private const int MostThreads = 8;

    private static readonly TaskFactory Factory = new(
        CancellationToken.None, TaskCreationOptions.LongRunning, TaskContinuationOptions.None, TaskScheduler.Default);

    [ThreadStatic]
    private static bool isInLoop;

    /// <summary>How many threads a loop started here would get. One inside another loop, which has the cores.</summary>
    public static int Threads => isInLoop ? 1 : Math.Min(MostThreads, Allowed);

    /// <summary>The most that the user lets this process have.</summary>
    public static int Allowed { get; set; } = Environment.ProcessorCount;

    public static Task<T> Run<T>(Func<T> computation) => Factory.StartNew(computation);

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

    /// <summary>Likewise, an action for each index below the count. They are begun in order.</summary>
    public static void For(int count, Func<Action<int>> createAction)
    {
        int taken = -1, threads = Math.Clamp(count, 1, Threads);
        Task[] all = [new Task(Work), .. Enumerable.Range(1, threads - 1).Select(_ => Factory.StartNew(Work))];
        all[0].RunSynchronously(TaskScheduler.Default);
        Task.WhenAll(all).GetAwaiter().GetResult();

        void Work()
        {
            (bool wasInLoop, isInLoop) = (isInLoop, isInLoop || threads > 1);
            try
            {
                Action<int>? action = null;
                for (int i; (i = Interlocked.Increment(ref taken)) < count;)
                    (action ??= createAction())(i);
            }
            finally
            {
                (isInLoop, taken) = (wasInLoop, count);
            }
        }
    }

    /// <summary>Shares out the indices below the count, one range to a thread, cut at multiples of the grain.</summary>
    public static void ForRanges(int count, int grain, Action<Range> action)
    {
        int grains = (count + grain - 1) / grain, parts = Math.Min(grains, Threads);
        For(parts, () => part => action(Cut(part)..Cut(part + 1)));

        int Cut(int part) => Math.Min(count, (int)(((long)part * grains + parts / 2) / parts) * grain);
    }
}
