using EitCluster.Forward;

namespace EitCluster.Sampling;

/// <param name="Points">How many points the level takes for each one of the finest's: a power of two.</param>
internal sealed record Level(IForwardModel Model, int Points);

/// <summary>
/// A model, and cheaper ones of the same variables that take most of its samples (Giles 2008):
/// <code>
/// E P₀ = E(P₀ − P₁) + E(P₁ − P₂) + … + E Pₙ
/// </code>
/// The differences vary little, so the costly ones need few points. A run's sample is one such sum, with each term a
/// mean over its level's share of points. It is an unbiased sample of the finest model with a smaller variance, so
/// error bars, stopping, work units and checkpoints need know nothing of levels.
/// </summary>
/// <param name="Levels">The finest first.</param>
internal sealed record MultilevelModel(IReadOnlyList<Level> Levels) : IForwardModel
{
    public int Currents => Levels[0].Model.Currents;

    public int Variables => Levels[0].Model.Variables;

    public int Extras => Levels[0].Model.Extras;

    public double FlopsPerSample =>
        Levels.Select((level, l) => (level.Points + (l > 0 ? Levels[l - 1].Points : 0)) * level.Model.FlopsPerSample)
            .Sum();

    /// <summary>Any other model is its own one level.</summary>
    public static IReadOnlyList<Level> LevelsOf(IForwardModel model) =>
        (model as MultilevelModel)?.Levels ?? [new Level(model, 1)];

    /// <summary>A single point is solved on the finest level.</summary>
    public ISampleSolver CreateSolver(CurrentBlock block) => Levels[0].Model.CreateSolver(block);
}
