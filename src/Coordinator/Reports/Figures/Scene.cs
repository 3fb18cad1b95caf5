using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>What is drawn round a detection but was never shown to it.</summary>
/// <param name="Truth">The anomaly's pixels; none when they are not known.</param>
internal sealed record Scene(Shape Domain, IReadOnlyList<Shape> Truth, Electrodes? Electrodes = null)
{
    /// <summary>The true outlines to draw: by default, every pixel's.</summary>
    public IReadOnlyList<Point[]> Outlines { get; init; } =
        [.. Truth.OfType<FlatShape>().SelectMany(shape => shape.Outlines())];
}
