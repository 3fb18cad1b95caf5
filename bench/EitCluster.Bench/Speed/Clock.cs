using System.Diagnostics;

namespace EitCluster.Bench.Speed;

/// <summary>Times short pieces of work on the calling thread.</summary>
internal static class Clock
{
    private const double ShortestBatch = 1e-3, WarmUp = 0.3, Measuring = 0.5;

    /// <summary>Five, unless the variable <c>EIT_BENCH_ROUNDS</c> says otherwise.</summary>
    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("EIT_BENCH_ROUNDS") ?? "5");

    private static readonly bool CountsProcessorTime = Environment.GetEnvironmentVariable("EIT_BENCH_CLOCK") == "cpu";

    /// <summary>
    /// The median time of one repetition, over many batches that each repeat the work a power of two times.
    /// </summary>
    public static double SecondsEach(Action<int> repeat)
    {
        int count = 1;
        for (long start = Stopwatch.GetTimestamp(); Since(start) < WarmUp;)
            count *= Time() < ShortestBatch ? 2 : 1;

        List<double> batches = [];
        for (long start = Stopwatch.GetTimestamp(); Since(start) < Measuring || batches.Count < 5;)
            batches.Add(Time());
        return batches.Order().ElementAt(batches.Count / 2) / count;

        double Time() => Seconds(() => repeat(count));
    }

    public static double SecondsEach(Action once) => SecondsEach(count =>
    {
        for (int i = 0; i < count; i++)
            once();
    });

    /// <summary>
    /// Several results of each measure, taken in turn. A virtual machine's speed drifts with its neighbours' load, so
    /// this gives both sides of a ratio the same chance of a quiet moment.
    /// </summary>
    public static T[][] InTurn<T>(params Func<T>[] measures)
    {
        T[][] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => Array.ConvertAll(measures, measure => measure()))];
        return [.. measures.Select((_, i) => Array.ConvertAll(rounds, round => round[i]))];
    }

    public static double[] Fastest(params Func<double>[] measures) =>
        Array.ConvertAll(InTurn(measures), seconds => seconds.Min());

    /// <summary>With <c>EIT_BENCH_CLOCK=cpu</c> it is the process's own time, for a machine that is busy.</summary>
    public static double Seconds(Action work)
    {
        (long start, TimeSpan used) = (Stopwatch.GetTimestamp(), Environment.CpuUsage.TotalTime);
        work();
        return CountsProcessorTime ? (Environment.CpuUsage.TotalTime - used).TotalSeconds : Since(start);
    }

    public static double Since(long timestamp) => Stopwatch.GetElapsedTime(timestamp).TotalSeconds;
}
