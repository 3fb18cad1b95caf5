namespace EitCluster.Geometry;

/// <summary>A bounded part of the plane.</summary>
internal abstract record FlatShape : Shape
{
    public override int Dimension => 2;

    public abstract double Area { get; }

    public override double Measure => Area;

    public override Box Bounds =>
        Rings().SelectMany(ring => ring).Select(c => c.Bounds).Aggregate((a, b) => a.Union(b));

    /// <summary>The exact outline: closed chains of curves with the shape on their left, an outer one first.</summary>
    public abstract Curve[][] Rings();

    public abstract override FlatShape In(Frame frame);

    public override double DistanceToOutline(Point point) => Rings().Min(ring => ring.Min(c => c.DistanceTo(point)));

    /// <summary>The rings as fine closed polylines, for drawing. The first point is not repeated.</summary>
    public Point[][] Outlines() => [.. Rings().Select(ring => ring.SelectMany(Chords).ToArray())];

    /// <summary>Where the ray from the centroid leaves the shape for the last time; null if it misses.</summary>
    public Point? OutlineAt(double degrees)
    {
        (Point origin, Point ray) = (Centroid, Point.AtDegrees(degrees));
        Curve[] curves = [.. Rings().SelectMany(ring => ring)];
        double slack = 1e-12 * (Bounds.Extent + origin.Length);
        return curves.SelectMany(curve => Crossings(curve, origin, ray, slack))
            .Where(point => (point - origin).Dot(ray) > 0)
            .Cast<Point?>()
            .MaxBy(point => (point!.Value - origin).Dot(ray));
    }

    private static int ChordCount(Curve curve) => Math.Max(1, (int)Math.Ceiling(curve.TurnDegrees));

    private static IEnumerable<Point> Chords(Curve curve) =>
        Enumerable.Range(0, ChordCount(curve)).Select(k => curve.At((double)k / ChordCount(curve)));

    /// <summary>Where the curve passes from the right of the line to its left.</summary>
    private static IEnumerable<Point> Crossings(Curve curve, Point origin, Point ray, double slack)
    {
        double Side(double t) => ray.Cross(curve.At(t) - origin);
        for (int k = 0, n = ChordCount(curve); k < n; k++)
        {
            (double low, double high) = ((double)k / n, (k + 1.0) / n);
            if (Side(low) > slack || Side(high) < -slack)
                continue;
            yield return curve.At(Bisection.Boundary(t => Side(t) < 0, low, high));
        }
    }
}
