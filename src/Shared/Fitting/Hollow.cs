using EitCluster.Geometry;

namespace EitCluster.Fitting;

/// <summary>A shape less some holes. Its measure and centroid are exact if they lie apart, and inside it.</summary>
internal sealed record Hollow(Shape Outer, Shape[] Holes) : Shape
{
    public override int Dimension => Outer.Dimension;

    public override double Measure => Outer.Measure - Holes.Sum(hole => hole.Measure);

    public override Point Centroid =>
        Holes.Aggregate(Outer.Measure * Outer.Centroid, (sum, hole) => sum - hole.Measure * hole.Centroid) / Measure;

    public override Box Bounds => Outer.Bounds;

    public override bool Contains(Point point) => Outer.Contains(point) && !Holes.Any(hole => hole.Contains(point));

    public override Shape In(Frame frame) => new Hollow(Outer.In(frame), [.. Holes.Select(hole => hole.In(frame))]);

    public override double DistanceToOutline(Point point) =>
        Holes.Append(Outer).Min(shape => shape.DistanceToOutline(point));
}
