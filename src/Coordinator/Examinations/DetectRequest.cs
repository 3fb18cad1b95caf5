using EitCluster.Detection;
using EitCluster.Geometry;
using EitCluster.Reading.Arrays;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Examinations;

/// <summary>What <c>eit detect</c> was asked to do. A null leaves the choice to the data.</summary>
internal sealed record DetectRequest(
    string Input, string Folder, string? Study, double? NoiseLevel, int? Cutoff, double? Contrast, int? Grid)
{
    private const int SolidGrid = 48;

    /// <summary>The input's name without its folder, extension and variable.</summary>
    public static string NameOf(string input) => Path.GetFileNameWithoutExtension(ArrayFile.Split(input).Path);

    /// <summary>A study's defaults, whose ball radius is meant for a domain of half-width 1.</summary>
    public static DetectionOptions Defaults(Shape domain)
    {
        var settings = new DetectionSettings();
        return new DetectionOptions(
            domain.Dimension == 3 ? SolidGrid : settings.Grid, settings.BallRadius * domain.Bounds.Extent / 2);
    }

    public DetectionOptions Overriding(DetectionOptions options) => options with
    {
        Grid = Grid ?? options.Grid,
        Contrast = Contrast ?? options.Contrast,
        NoiseLevel = NoiseLevel ?? options.NoiseLevel,
        Cutoff = Cutoff ?? options.Cutoff,
    };
}
