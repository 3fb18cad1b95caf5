namespace EitCluster.Geometry;

/// <summary>A flat piece of a surface in space. With two equal corners it is a segment.</summary>
internal readonly record struct Triangle(Point A, Point B, Point C)
{
    public Box Bounds => Box.Of(A, B, C);

    /// <summary>Twice as long as the area. Seen from its tip, the corners run counter-clockwise.</summary>
    public Point Normal => (B - A).VectorProduct(C - A);

    public Point Nearest(Point point)
    {
        Point normal = Normal;
        bool IsLeft(Point from, Point to) => (to - from).VectorProduct(point - from).Dot(normal) > 0;
        if (IsLeft(A, B) && IsLeft(B, C) && IsLeft(C, A))
            return point - normal.Dot(point - A) / normal.LengthSquared * normal;

        Point Foot(Point from, Point to) => from == to ? from
            : from + Math.Clamp((point - from).Dot(to - from) / (to - from).LengthSquared, 0, 1) * (to - from);
        Point Nearer(Point p, Point q) => (p - point).LengthSquared <= (q - point).LengthSquared ? p : q;
        return Nearer(Foot(A, B), Nearer(Foot(B, C), Foot(C, A)));
    }

    /// <summary>Whether the ray that goes straight up from the point passes through it.</summary>
    public bool IsAbove(Point point)
    {
        (Point a, Point b, Point c) = (A - point, B - point, C - point);
        bool up = a.Cross(b) > 0;
        return b.Cross(c) > 0 == up && c.Cross(a) > 0 == up && a.Dot(Normal) > 0 == up && Normal.Z != 0;
    }
}
