using EitCluster.LinearAlgebra;

namespace EitCluster.Studies;

internal enum SamplingMethod
{
    Sobol,
    MonteCarlo,
}

internal enum SolverKind
{
    Auto,
    Full,
    Condensed,
    Reduced,
}

/// <param name="Samples">How many to draw; with a tolerance, the most to spend.</param>
/// <param name="Tolerance">Stop once the 95% interval of the relative error is this small.</param>
internal sealed record SamplingSettings(
    SamplingMethod Method = SamplingMethod.Sobol, long Samples = 4096, double? Tolerance = null, ulong Seed = 1)
{
    /// <summary>The most to spend when a study gives a tolerance and no sample count.</summary>
    public const long DefaultBudget = 1 << 22;

    public const int MostLevels = 8;

    /// <summary>How many models share the points; null for as many as pay.</summary>
    public int? Levels { get; init; } = 1;

    /// <summary>If present, its rows are the samples: as many as it has, in one level and one replicate.</summary>
    public DrawTable? Table { get; init; }

    /// <summary>Where the samples come from, as results name it.</summary>
    public string Name => Table is null ? Method.Keyword() : "table";
}

/// <summary>The user's own draws of the random variables, a row for each.</summary>
/// <param name="Source">The file, for messages.</param>
internal sealed record DrawTable(string Source, Matrix Rows);

/// <param name="Tolerance">The relative error allowed to the reduced solver.</param>
internal sealed record SolverSettings(SolverKind Kind = SolverKind.Auto, double Tolerance = 1e-8);

/// <param name="BallRadius">Of the monotonicity tests' balls, in the domain's own units.</param>
/// <param name="Contrast">The theorems' α; null derives it from the laws.</param>
internal sealed record DetectionSettings(int Grid = 128, double BallRadius = 0.02, double? Contrast = null);

/// <param name="Cutoff">How many singular values to keep; null derives it from the level.</param>
internal sealed record NoiseSettings(double Level, int? Cutoff = null, ulong Seed = 1);
