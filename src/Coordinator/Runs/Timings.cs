using System.Collections.Concurrent;
using System.Diagnostics;

namespace EitCluster.Coordinator.Runs;

/// <param name="Start">In seconds from the start of the run. Stages may overlap.</param>
internal sealed record Stage(string Name, double Start, double Seconds);

/// <summary>The wall time of a run's stages, from any thread.</summary>
internal sealed class Timings
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly ConcurrentBag<Stage> stages = [];

    public double Elapsed => clock.Elapsed.TotalSeconds;

    public IReadOnlyList<Stage> Stages => [.. stages.OrderBy(stage => stage.Start)];

    public T Of<T>(string name, Func<T> work)
    {
        double start = Elapsed;
        T result = work();
        Add(new Stage(name, start, Elapsed - start));
        return result;
    }

    public void Add(Stage stage) => stages.Add(stage);
}
