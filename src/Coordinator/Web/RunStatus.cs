using System.Text.Json.Nodes;
using EitCluster.Coordinator.Cluster;
using EitCluster.Protocol;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Web;

internal enum Health
{
    /// <summary>It has joined, and is fetching or loading the model, or waiting for there to be one.</summary>
    Preparing,
    Working,

    /// <summary>Its latest unit failed.</summary>
    Failing,

    /// <summary>It fell silent without a goodbye.</summary>
    Lost,
    Left,
}

/// <param name="ModelBytes">How much of the model it has, while it is preparing.</param>
internal sealed record WorkerStatus(WorkerTally Tally, Health Health, long? ModelBytes = null)
{
    public bool IsThere => Health is not (Health.Lost or Health.Left);

    public double SamplesPerSecond => Tally.IsPresent ? Tally.SamplesPerSecond : 0;
}

/// <summary>All that <c>--status</c> shows of a run at one moment.</summary>
/// <param name="Progress">Null until sampling begins.</param>
/// <param name="ModelBytes">0 unless the model is on offer to workers.</param>
internal sealed record RunStatus(
    string Title, string Stage, double Seconds, Snapshot? Progress, GuestBook Guests, long ModelBytes, long BytesSent)
{
    private const int Format = 1;

    public IReadOnlyList<WorkerStatus> Workers { get; } =
    [
        .. from worker in Progress?.Workers ?? []
           where !Guests.Preparing.Contains(worker.Name)
           select new WorkerStatus(Guests.Describe(worker), HealthOf(worker)),
        .. from name in Guests.Preparing.Order()
           let earlier = Progress?.Workers.FirstOrDefault(worker => worker.Name == name)
           let tally = Guests.Describe(earlier ?? new WorkerTally(name, 0, 0, 0, 0, 0))
           select new WorkerStatus(tally, Health.Preparing, Guests.Greetings[name].ModelBytes),
    ];

    public static RunStatus Of(Study study, SamplingSession session) => new(
        study.Title,
        session.Stage,
        session.Timings.Elapsed,
        session.Progress,
        session.Reception?.Guests ?? GuestBook.Empty,
        session.Reception?.Models.ModelBytes ?? 0,
        session.Reception?.Models.BytesSent ?? 0);

    /// <summary>Scripts rely on these keys. Those that <c>summary.json</c> has too mean the same there.</summary>
    public JsonObject ToJson() => new()
    {
        ["format"] = Format,
        ["version"] = Wire.Release,
        ["title"] = Title,
        ["stage"] = Stage,
        ["seconds"] = Seconds,
        ["seconds_left"] = Progress?.SecondsLeft,
        ["samples"] = Progress?.Samples ?? 0,
        ["expected_samples"] = Progress?.ExpectedSamples,
        ["most_samples"] = Progress?.Budget,
        ["samples_per_second"] = Progress?.SamplesPerSecond ?? 0,
        ["tolerance"] = Progress?.Tolerance,
        ["relative_standard_error"] = Progress?.Error?.RelativeStandardError,
        ["relative_interval"] = Progress?.Error?.RelativeInterval,
        ["history"] = new JsonArray([.. (Progress?.History ?? []).Select(error => new JsonObject
        {
            ["samples"] = error.Samples,
            ["relative_standard_error"] = error.RelativeStandardError,
            ["relative_interval"] = error.RelativeInterval,
        })]),
        ["model_bytes"] = ModelBytes,
        ["model_bytes_sent"] = BytesSent,
        ["workers"] = new JsonArray([.. Workers.Select(ToJson)]),
    };

    private static JsonObject ToJson(WorkerStatus worker) => new()
    {
        ["name"] = worker.Tally.Name,
        ["health"] = worker.Health.Keyword(),
        ["threads"] = worker.Tally.Threads,
        ["samples"] = worker.Tally.Samples,
        ["samples_per_second"] = worker.SamplesPerSecond,
        ["times_lost"] = worker.Tally.TimesLost,
        ["model_bytes"] = worker.ModelBytes,
        ["processor"] = worker.Tally.Processor,
        ["release"] = worker.Tally.Release,
    };

    private static Health HealthOf(WorkerTally worker) => worker switch
    {
        { IsPresent: true } => worker.IsFailing ? Health.Failing : Health.Working,
        _ => worker.IsLost ? Health.Lost : Health.Left,
    };
}
