using System.Diagnostics;

namespace EitCluster.Bench.Speed;

/// <summary>Times short pieces of work on the calling thread.</summary>
internal static class Clock
{
    private const double ShortestBatch = 1e-3, WarmUp = 0.5, Measuring = 1;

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

    public static double Since(long timestamp) => Stopwatch.GetElapsedTime(timestamp).TotalSeconds;
}
