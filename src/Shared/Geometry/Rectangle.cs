namespace EitCluster.Geometry;

internal sealed record Rectangle(Point Min, Point Max) : FlatShape
{
    public override double Area => Bounds.Width * Bounds.Height;

    public override Point Centroid => Bounds.Center;

    public override Box Bounds => new(Min, Max);

    public override bool Contains(Point point) => Bounds.Contains(point);

    public override Curve[][] Rings() => [Segment.Ring([Min, new Point(Max.X, Min.Y), Max, new Point(Min.X, Max.Y)])];

    public override FlatShape In(Frame frame) => new Rectangle(frame.Local(Min), frame.Local(Max));
}
