using EitCluster.Geometry;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>What is drawn round a detection but was never shown to it.</summary>
/// <param name="Truth">The anomaly's pixels; none when they are not known.</param>
internal sealed record Scene(Shape Domain, IReadOnlyList<Shape> Truth, Electrodes? Electrodes = null)
{
    /// <summary>The shapes of the known backgrounds.</summary>
    public IReadOnlyList<Shape> Layers { get; init; } = [];

    /// <summary>The true outlines to draw in a flat body: by default, every pixel's.</summary>
    public IReadOnlyList<Point[]> Outlines { get; init; } =
        [.. Truth.OfType<FlatShape>().SelectMany(shape => shape.Outlines())];

    public static Scene Of(Study study) =>
        new(study.Domain.Shape, [.. study.Pixels.Select(pixel => pixel.Shape)], study.Electrodes)
        {
            Layers = [.. study.Backgrounds.Select(background => background.Shape)],
        };
}
