using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using EitCluster.Forward;
using EitCluster.Sampling;
using EitCluster.Studies;
using Google.Protobuf;

namespace EitCluster.Protocol;

/// <summary>The protocol's constants, and the passage between its messages and the types of sampling.</summary>
internal static class Wire
{
    /// <summary>Goes up whenever a message, the model's encoding or the meaning of a sample changes.</summary>
    public const uint Protocol = 2;

    /// <summary>Akka's gossip lists every member in one frame, which has room for this many.</summary>
    public const int MostWorkers = 4096;

    /// <summary>
    /// The beat of every actor's clock. Time-outs count beats, so a paused process blames no one else.
    /// </summary>
    public static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(500);

    public static string Release => Assembly.GetExecutingAssembly().GetName().Version!.ToString(3);

    /// <summary>What the last bits of a sample depend on: the architecture and the vector instructions.</summary>
    public static string Processor { get; } = RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()
        + (Vector512.IsHardwareAccelerated ? " AVX-512" : Avx512F.IsSupported ? " AVX-512 (256-bit)"
            : Avx2.IsSupported ? " AVX2" : Sse2.IsSupported ? " SSE" : AdvSimd.IsSupported ? " NEON" : "");

    public static Unit ToMessage(this WorkUnit unit) =>
        new() { Lane = unit.Lane, Start = unit.Start, Count = unit.Count };

    /// <summary>A missing unit becomes one of no samples, which no ledger knows.</summary>
    public static WorkUnit ToWorkUnit(this Unit? unit) =>
        unit is null ? default : new WorkUnit(unit.Lane, unit.Start, unit.Count);

    public static UnitMoments ToMessage(this Moments moments, WorkUnit unit) =>
        new() { Unit = unit.ToMessage(), Mean = { moments.Mean }, Spread = { moments.Spread } };

    public static IEnumerable<ResultPart> ToParts(
        this Moments moments, ulong run, string worker, WorkUnit unit, double seconds) =>
        Chunks.Of(moments.ToMessage(unit).ToByteArray()).Select(chunk =>
            new ResultPart { Run = run, Worker = worker, Unit = unit.ToMessage(), Seconds = seconds, Chunk = chunk });

    public static Moments ToMoments(this UnitMoments message) =>
        new(message.Unit.ToWorkUnit().Count, message.Mean.ToArray(), message.Spread.ToArray());

    public static Job ToJob(this SamplingPlan plan, ulong run) => new()
    {
        Run = run,
        Sobol = plan.Settings.Method == SamplingMethod.Sobol,
        Seed = plan.Settings.Seed,
        Blocks = plan.Blocks.Count,
    };

    /// <summary>The plan as a worker sees it: where the run ends is the coordinator's business.</summary>
    public static SamplingPlan ToPlan(this Job job, IForwardModel model) => SamplingPlan.For(
        model,
        new SamplingSettings(job.Sobol ? SamplingMethod.Sobol : SamplingMethod.MonteCarlo, Seed: job.Seed),
        job.Blocks);
}

/// <summary>What an actor tells itself on every <see cref="Wire.Beat"/>.</summary>
internal sealed record Beat
{
    public static readonly Beat Instance = new();
}
