using System.Collections.Concurrent;
using System.Diagnostics;
using EitCluster.Forward;
using EitCluster.Protocol;
using EitCluster.Sampling;
using Serilog;

namespace EitCluster.Worker;

/// <param name="Seconds">The time of the samples alone, without any set-up.</param>
internal sealed record UnitComputed(WorkUnit Unit, Moments Moments, double Seconds);

internal sealed record UnitThrew(WorkUnit Unit, Exception Cause);

/// <summary>
/// Dedicated threads that take units from one queue. On the thread pool, this work would starve Akka's heartbeats.
/// </summary>
internal sealed class ComputeThreads : IDisposable
{
    private readonly BlockingCollection<WorkUnit> queue = [];
    private readonly CancellationTokenSource stopping = new();
    private readonly Lock retiring = new();

    /// <param name="report">Gets, on the threads, a <see cref="UnitComputed"/> or a <see cref="UnitThrew"/>.</param>
    public ComputeThreads(int count, Job job, IForwardModel model, Action<object> report)
    {
        Count = count;
        for (int i = 0; i < count; i++)
            new Thread(() => Work(job, model, report)) { IsBackground = true, Name = $"samples {i}" }.Start();
    }

    /// <summary>Those that still work: a thread that runs out of memory leaves its unit to the others.</summary>
    public int Count { get; private set; }

    public void Enqueue(WorkUnit unit) => queue.Add(unit);

    /// <summary>Each thread ends after its current sample; nobody waits for that.</summary>
    public void Dispose()
    {
        stopping.Cancel();
        lock (retiring)
            queue.CompleteAdding();
    }

    private void Work(Job job, IForwardModel model, Action<object> report)
    {
        UnitSampler? sampler = null;
        foreach (WorkUnit unit in queue.GetConsumingEnumerable().TakeWhile(_ => !stopping.IsCancellationRequested))
        {
            try
            {
                sampler ??= new UnitSampler(model, job.ToPlan(model));
                sampler.Prepare(unit);
                long started = Stopwatch.GetTimestamp();
                Moments moments = sampler.Compute(unit, stopping.Token);
                report(new UnitComputed(unit, moments, Stopwatch.GetElapsedTime(started).TotalSeconds));
            }
            catch (Exception cause)
            {
                // A solver that threw may have left its workspace in any state.
                sampler = null;
                if (cause is OutOfMemoryException && TryRetire(unit))
                    return;
                if (!stopping.IsCancellationRequested)
                    report(new UnitThrew(unit, cause));
            }
        }
    }

    private bool TryRetire(WorkUnit unfinished)
    {
        lock (retiring)
        {
            if (Count == 1 || queue.IsAddingCompleted)
                return false;
            queue.Add(unfinished);
            Log.Warning("A thread ran out of memory. Going on with {Threads}.", --Count);
            return true;
        }
    }
}
