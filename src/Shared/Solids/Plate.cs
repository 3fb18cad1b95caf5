using EitCluster.Geometry;

namespace EitCluster.Solids;

/// <summary>The size of an electrode in space: a rectangle, or without a height a disk as wide as this.</summary>
internal sealed record Plate(double Width, double? Height = null)
{
    public bool IsRound => Height is null;

    public double HalfWidth => Width / 2;

    public double HalfHeight => (Height ?? Width) / 2;

    /// <summary>The lesser side, or the diameter.</summary>
    public double Narrowest => Math.Min(Width, Height ?? Width);

    /// <summary>From the centre to the farthest point.</summary>
    public double Reach => IsRound ? HalfWidth : double.Hypot(HalfWidth, HalfHeight);

    public Plate In(Frame frame) => new(frame.Local(Width), Height is { } height ? frame.Local(height) : null);
}
