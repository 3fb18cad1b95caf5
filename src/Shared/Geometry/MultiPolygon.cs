namespace EitCluster.Geometry;

/// <summary>
/// A region of a user's mesh, which may have several parts and holes. Outer rings run counter-clockwise and the rings
/// of holes clockwise.
/// </summary>
internal sealed record MultiPolygon(Polygon[] Parts) : FlatShape
{
    public override double Area => Parts.Sum(part => part.SignedArea);

    public override Point Centroid =>
        Parts.Aggregate(default(Point), (sum, part) => sum + part.SignedArea * part.Centroid) / Area;

    public override Box Bounds => Parts.Select(part => part.Bounds).Aggregate((a, b) => a.Union(b));

    public override bool Contains(Point point) => Parts.Count(part => part.Contains(point)) % 2 == 1;

    public override Curve[][] Rings() =>
        [.. Parts.OrderByDescending(part => part.SignedArea).Select(part => Segment.Ring(part.Vertices))];

    public override FlatShape In(Frame frame) => new MultiPolygon([.. Parts.Select(part => (Polygon)part.In(frame))]);

    public override double DistanceToOutline(Point point) => Parts.Min(part => part.DistanceToOutline(point));
}
