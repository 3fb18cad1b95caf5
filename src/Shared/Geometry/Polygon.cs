namespace EitCluster.Geometry;

/// <summary>A simple polygon, with its vertices in either direction. Repeated vertices do no harm.</summary>
internal sealed record Polygon(Point[] Vertices) : FlatShape
{
    /// <summary>Positive when the vertices run counter-clockwise.</summary>
    public double SignedArea => Moments().Area;

    public override double Area => Math.Abs(SignedArea);

    public override Point Centroid => Vertices[0] + Moments().First / SignedArea;

    public override Box Bounds => Box.Of(Vertices);

    public override bool Contains(Point point)
    {
        bool inside = false;
        Point from = Vertices[^1];
        foreach (Point to in Vertices)
        {
            if (from.Y > point.Y != to.Y > point.Y)
                inside ^= (to - from).Cross(point - from) > 0 == to.Y > from.Y;
            from = to;
        }

        return inside;
    }

    public override Curve[][] Rings()
    {
        Point[] distinct = [.. Vertices.Where((vertex, i) => vertex != Vertices[(i + 1) % Vertices.Length])];
        if (SignedArea < 0)
            Array.Reverse(distinct);
        return [Segment.Ring(distinct)];
    }

    public override FlatShape In(Frame frame) => new Polygon(Array.ConvertAll(Vertices, frame.Local));

    public override double DistanceToOutline(Point point)
    {
        double distance = Segment.Distance(point, Vertices[^1], Vertices[0]);
        for (int i = 1; i < Vertices.Length; i++)
            distance = Math.Min(distance, Segment.Distance(point, Vertices[i - 1], Vertices[i]));
        return distance;
    }

    public bool Equals(Polygon? other) => other is not null && Vertices.AsSpan().SequenceEqual(other.Vertices);

    public override int GetHashCode() => Vertices.Length;

    // Sums over the fan from the first vertex, so that a far origin costs no digits.
    private (double Area, Point First) Moments()
    {
        (double area, Point first) = (0, default);
        for (int i = 2; i < Vertices.Length; i++)
        {
            (Point a, Point b) = (Vertices[i - 1] - Vertices[0], Vertices[i] - Vertices[0]);
            area += a.Cross(b) / 2;
            first += a.Cross(b) / 6 * (a + b);
        }

        return (area, first);
    }
}
