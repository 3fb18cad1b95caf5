using System.CommandLine;
using EitCluster.Fitting;
using EitCluster.Frames;
using EitCluster.Imaging;
using EitCluster.Instruments;
using EitCluster.Tests.Instruments;

namespace EitCluster.Bench.Tanks;

/// <summary>How often a tank that is not as described gives a false object in silence, or a needless warning.</summary>
internal static class TrustBenchmark
{
    /// <summary>
    /// An object that is found counts as true if one of its sign is this near to its centre, in radii.
    /// </summary>
    private const double Near = 0.15;

    public static Command Create()
    {
        var count = new Option<int>("--count") { Description = "How many phantoms.", DefaultValueFactory = _ => 200 };
        var seed = new Option<int>("--seed") { Description = "The first phantom's.", DefaultValueFactory = _ => 5000 };
        var command =
            new Command("trust", "False objects and warnings, on phantoms with errors of the model.") { count, seed };
        command.SetAction(parsed =>
        {
            Trial[] trials = [.. Enumerable.Range(parsed.GetValue(seed), parsed.GetValue(count)).Select(Run)];
            (int silent, int right) = (trials.Count(t => t.HasFalse && !t.IsWarned), trials.Count(t => t.IsRight));
            int needless = trials.Count(trial => trial.IsRight && trial.IsBadFit);
            Console.WriteLine(
                $"Of {trials.Length} phantoms, {trials.Count(trial => trial.HasFalse)} have a false object, and "
                + $"{silent} of those no warning (at most 2%). Of the {right} that are right, {needless} are called a "
                + "bad fit (at most 10%).");
            return silent <= 0.02 * trials.Length && needless <= 0.1 * right ? 0 : 1;
        });
        return command;
    }

    private static Trial Run(int seed)
    {
        (Measurements measured, Target[] targets) = SimulatedTank.Misdescribed(seed);
        var tank = TankData.Prepare(measured);
        static bool Matches(FoundInclusion found, Target target) => found.Ratio > 1 == target.Ratio > 1
            && (target.Shape.Contains(found.Outline.Centroid)
            || target.Shape.DistanceToOutline(found.Outline.Centroid) < Near);
        IReadOnlyList<FoundInclusion> all = tank.Fit().Found;
        bool hasFalse = all.Any(found => !targets.Any(target => Matches(found, target)));
        bool isRight = !hasFalse && targets.All(target => all.Any(found => Matches(found, target)));
        Console.WriteLine(
            $"{seed}: {all.Count} of {targets.Length}, {(hasFalse ? "false" : isRight ? "right" : "missed")}"
            + $"{(tank.Verdict is null ? "" : ", bad fit")}");
        foreach (string warning in tank.Warnings)
            Console.WriteLine($"    {warning}");
        return new Trial(
            hasFalse, isRight, tank.Verdict is not null, tank.Verdict is not null || tank.Warnings.Count > 0);
    }

    private sealed record Trial(bool HasFalse, bool IsRight, bool IsBadFit, bool IsWarned);
}
