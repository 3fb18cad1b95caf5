namespace EitCluster.Geometry;

/// <summary>An axis-parallel bounding box. That of a flat shape has no depth.</summary>
internal readonly record struct Box(Point Min, Point Max)
{
    public double Width => Max.X - Min.X;

    public double Height => Max.Y - Min.Y;

    public double Depth => Max.Z - Min.Z;

    /// <summary>The longest side.</summary>
    public double Extent => Math.Max(Depth, Math.Max(Width, Height));

    public int LongestAxis => Depth > Math.Max(Width, Height) ? 2 : Width > Height ? 0 : 1;

    public Point Center => (Min + Max) / 2;

    /// <summary>The smallest cube with the same centre that holds this box.</summary>
    public Box Cube => Around(Center, Extent / 2);

    public static Box Around(Point center, double reach) => new Box(center, center).Grown(reach);

    public static Box Of(params ReadOnlySpan<Point> points)
    {
        var box = new Box(points[0], points[0]);
        foreach (Point point in points)
            box = box.Union(new Box(point, point));
        return box;
    }

    public Box Union(Box other) => new(
        new Point(Math.Min(Min.X, other.Min.X), Math.Min(Min.Y, other.Min.Y), Math.Min(Min.Z, other.Min.Z)),
        new Point(Math.Max(Max.X, other.Max.X), Math.Max(Max.Y, other.Max.Y), Math.Max(Max.Z, other.Max.Z)));

    public Box Grown(double margin) =>
        new(Min - new Point(margin, margin, margin), Max + new Point(margin, margin, margin));

    public bool Contains(Point p) => Meets(new Box(p, p));

    public bool Meets(Box other) =>
        Min.X <= other.Max.X && other.Min.X <= Max.X && Min.Y <= other.Max.Y && other.Min.Y <= Max.Y
        && Min.Z <= other.Max.Z && other.Min.Z <= Max.Z;

    public override string ToString() => $"{Min} to {Max}";

    /// <summary>Zero inside the box.</summary>
    public double DistanceSquaredTo(Point p)
    {
        double x = p.X < Min.X ? Min.X - p.X : p.X > Max.X ? p.X - Max.X : 0;
        double y = p.Y < Min.Y ? Min.Y - p.Y : p.Y > Max.Y ? p.Y - Max.Y : 0;
        double z = p.Z < Min.Z ? Min.Z - p.Z : p.Z > Max.Z ? p.Z - Max.Z : 0;
        return x * x + y * y + z * z;
    }
}
