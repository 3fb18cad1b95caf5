namespace EitCluster.Geometry;

/// <summary>An axis-parallel bounding box.</summary>
internal readonly record struct Box(Point Min, Point Max)
{
    public double Width => Max.X - Min.X;

    public double Height => Max.Y - Min.Y;

    /// <summary>The longer side.</summary>
    public double Extent => Math.Max(Width, Height);

    public Point Center => (Min + Max) / 2;

    /// <summary>The smallest square with the same centre that holds this box.</summary>
    public Box Square => Around(Center, Extent / 2);

    public static Box Around(Point center, double reach) => new Box(center, center).Grown(reach);

    public static Box Of(params ReadOnlySpan<Point> points)
    {
        var box = new Box(points[0], points[0]);
        foreach (Point point in points)
            box = box.Union(new Box(point, point));
        return box;
    }

    public Box Union(Box other) => new(
        new Point(Math.Min(Min.X, other.Min.X), Math.Min(Min.Y, other.Min.Y)),
        new Point(Math.Max(Max.X, other.Max.X), Math.Max(Max.Y, other.Max.Y)));

    public Box Grown(double margin) => new(Min - new Point(margin, margin), Max + new Point(margin, margin));

    public bool Contains(Point p) => p.X >= Min.X && p.X <= Max.X && p.Y >= Min.Y && p.Y <= Max.Y;

    public bool Meets(Box other) =>
        Min.X <= other.Max.X && other.Min.X <= Max.X && Min.Y <= other.Max.Y && other.Min.Y <= Max.Y;

    /// <summary>Zero inside the box.</summary>
    public double DistanceSquaredTo(Point p)
    {
        double x = p.X < Min.X ? Min.X - p.X : p.X > Max.X ? p.X - Max.X : 0;
        double y = p.Y < Min.Y ? Min.Y - p.Y : p.Y > Max.Y ? p.Y - Max.Y : 0;
        return x * x + y * y;
    }
}
