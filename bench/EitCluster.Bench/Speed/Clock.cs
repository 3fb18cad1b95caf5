using System.Diagnostics;

namespace EitCluster.Bench.Speed;

/// <summary>Times short pieces of work on the calling thread.</summary>
internal static class Clock
{
    private const double ShortestBatch = 1e-3, WarmUp = 0.3, Measuring = 0.5;
    private const int Rounds = 5;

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

        double Time()
        {
            long start = Stopwatch.GetTimestamp();
            repeat(count);
            return Since(start);
        }
    }

    public static double SecondsEach(Action once) => SecondsEach(count =>
    {
        for (int i = 0; i < count; i++)
            once();
    });

    /// <summary>
    /// Measures each in turn, five times over, and keeps its least time. A virtual machine's speed drifts with its
    /// neighbours' load, so this gives both sides of a ratio the same chance of a quiet moment.
    /// </summary>
    public static double[] Fastest(params Func<double>[] measures)
    {
        double[] least = [.. measures.Select(measure => measure())];
        for (int round = 1; round < Rounds; round++)
            least = [.. least.Zip(measures, (seconds, measure) => Math.Min(seconds, measure()))];
        return least;
    }

    public static double Since(long timestamp) => Stopwatch.GetElapsedTime(timestamp).TotalSeconds;
}
