using EitCluster.Adaptivity;
using EitCluster.Coordinator.Reports;
using EitCluster.Forward;
using EitCluster.Meshing;
using EitCluster.Sampling;
using EitCluster.Solvers;

namespace EitCluster.Coordinator.Runs;

/// <param name="Points">For each of the run's samples.</param>
internal sealed record NamedLevel(string Name, ForwardModel Model, int Points);

/// <summary>The models between which a run shares its points, its own first.</summary>
/// <param name="Gain">What the pilot predicts: see <see cref="LevelChoice"/>. Null if there was no pilot.</param>
/// <param name="CoarserMesh">Null unless a level has a mesh of its own.</param>
internal sealed record Levels(IReadOnlyList<NamedLevel> All, double? Gain = null, MeshArchive? CoarserMesh = null)
{
    public const string Fact = "sampling.levels", MeshFact = "the coarser mesh's file";

    private const string Own = "the study's model", MeshFolder = "levels";

    public IForwardModel Model =>
        All is [var alone] ? alone.Model : new MultilevelModel([.. All.Select(l => new Level(l.Model, l.Points))]);

    /// <summary>As a checkpoint records them. Null for one level, as in a study that never mentions levels.</summary>
    public string? Shares =>
        All.Count > 1 ? string.Join(", ", All.Select(level => $"{level.Name} × {level.Points}")) : null;

    public static Levels One(ForwardModel model) => new([new NamedLevel(Own, model, 1)]);

    /// <param name="wanted">How many; null for as many as pay.</param>
    public static Levels Of(RunPlan plan, int? wanted) => Choose(plan, wanted, new CheaperModels(plan, null));

    /// <summary>
    /// Keeps the levels of the folder's checkpoint, unless another number is wanted now. A new pilot on another
    /// processor could round a share the other way, and lose the samples.
    /// </summary>
    public static Levels Of(RunPlan plan, Func<string, string?> saved, string folder)
    {
        int? wanted = plan.Study.Sampling.Levels;
        Mesh? coarser =
            saved(MeshFact) is { } file ? MeshArchive.Read(Path.Combine(folder, MeshFolder), file)?.Mesh : null;
        var models = new CheaperModels(plan, coarser);
        string[][] stored = [.. (saved(Fact)?.Split(", ") ?? []).Select(level => level.Split(" × "))];
        if (stored.Length == 0 || (wanted ?? stored.Length) != stored.Length)
            return Choose(plan, wanted, models);
        Dictionary<string, Func<ForwardModel?>> builders = models.All().Append((Own, () => plan.Model)).ToDictionary();
        return From(models, gain: null,
        [
            .. from level in stored
               let model = builders.GetValueOrDefault(level[0])?.Invoke()
               where model is not null
               select new NamedLevel(level[0], model, int.Parse(level[1])),
        ]);
    }

    /// <summary>Writes what a later run needs in order to find these very levels again.</summary>
    public void Keep(string folder) => CoarserMesh?.Write(Path.Combine(folder, MeshFolder));

    /// <summary>A line for each level of a run with so many samples; none if there is only one.</summary>
    public IEnumerable<string> Describe(long samples, int? wanted)
    {
        foreach (NamedLevel level in All.Count > 1 ? All : [])
        {
            decimal points = level.Points * (decimal)samples;
            yield return $"{level.Name}: {points:N0} {(points == 1 ? "point" : "points")}, "
                + $"{level.Model.Unknowns:N0} unknowns";
        }

        if (All.Count < (wanted ?? 2))
        {
            yield return wanted is null
                ? "one level, since no cheaper model would pay"
                : $"{Wording.Counted(All.Count, "level")} and not {wanted}, since there is no other cheaper model";
        }
    }

    private static Levels Choose(RunPlan plan, int? wanted, CheaperModels models)
    {
        // A second basis would take longer to train than the first one's samples do.
        if (wanted == 1 || plan.Model.Variables == 0 || (wanted is null && plan.Model is ReducedModel))
            return One(plan.Model);
        (string Name, ForwardModel Model)[] candidates =
        [
            (Own, plan.Model),
            .. from recipe in models.All()
               let model = recipe.Build()
               where model is not null && CheaperModels.Cost(model) < CheaperModels.Cost(plan.Model)
               orderby CheaperModels.Cost(model) descending
               select (recipe.Name, model),
        ];
        Candidate[] costed = [.. candidates.Select(c => new Candidate(c.Model, CheaperModels.Cost(c.Model)))];
        var choice = LevelChoice.Of(costed, wanted, plan.Study.Sampling.Method);
        IEnumerable<NamedLevel> levels =
            candidates.Zip(choice.Shares, (c, share) => new NamedLevel(c.Name, c.Model, share));
        return From(models, choice.Gain, [.. levels.Where(level => level.Points > 0)]);
    }

    private static Levels From(CheaperModels models, double? gain, NamedLevel[] levels) => new(
        levels,
        gain,
        levels.Any(level => level.Name.EndsWith(CheaperModels.OnCoarserMesh, StringComparison.Ordinal))
            ? new MeshArchive(new MeshChoice(models.CoarserMesh!, Order: 1))
            : null);
}
