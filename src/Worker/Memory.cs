using EitCluster.Forward;
using EitCluster.Sampling;
using Serilog;

namespace EitCluster.Worker;

/// <summary>
/// What a model and its threads may take, within the heap's limit, the container's and the machine's.
/// </summary>
internal static class Memory
{
    /// <summary>Left to Akka and to the results on their way. Needs smaller than this are not looked into.</summary>
    private const long Reserve = 24 << 20;

    /// <summary>
    /// The runtime tells the machine's memory only as the load that it thinks high, which is this share.
    /// </summary>
    private const double HighLoad = 0.9;

    public static string Size(long bytes) => bytes switch
    {
        < 999_500 => $"{bytes / 1e3:0} kB",
        < 999_500_000 => $"{bytes / 1e6:G3} MB",
        _ => $"{bytes / 1e9:G3} GB",
    };

    /// <exception cref="InsufficientMemoryException">There is none.</exception>
    public static void RequireRoom(long bytes)
    {
        // The threads of an earlier run may hold on to its model for one more sample.
        for (int looks = 1; bytes > Reserve && Free() is var free && bytes > free; looks++)
        {
            if (looks == 3)
                throw new InsufficientMemoryException($"only {Size(free)} is free");
            Thread.Sleep(500);
        }
    }

    /// <summary>How many of the threads have room for a workspace. One is made, to see what it takes.</summary>
    /// <exception cref="OutOfMemoryException">Not even one has.</exception>
    public static int ThreadsThatFit(IForwardModel model, SamplingPlan plan, int threads)
    {
        // The first workspace also builds what they all share.
        if (Workspace(model, plan) * (threads - 1) <= Reserve)
            return threads;
        long each = Workspace(model, plan);
        int fit = each * threads <= Reserve ? threads : (int)Math.Clamp(Free() / each, 1, threads);
        if (fit < threads)
        {
            Log.Warning(
                "There is memory for only {Fit} of {Threads} threads, which take {Size} each.", fit, threads,
                    Size(each));
        }

        return fit;
    }

    private static long Workspace(IForwardModel model, SamplingPlan plan)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        new UnitSampler(model, plan).Prepare(new WorkUnit(0, 0, 1024));
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }

    private static long Free()
    {
        GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        GCMemoryInfo now = GC.GetGCMemoryInfo();
        long inHeap = now.TotalAvailableMemoryBytes - now.TotalCommittedBytes;
        long inMachine = (long)(now.HighMemoryLoadThresholdBytes / HighLoad) - now.MemoryLoadBytes;
        return Math.Max(0, Math.Min(inHeap, inMachine) - Reserve);
    }
}
