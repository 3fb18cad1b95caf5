namespace EitCluster.Geometry;

/// <summary>A point or a vector of the plane.</summary>
internal readonly record struct Point(double X, double Y)
{
    public double Length => Math.Sqrt(LengthSquared);

    public double LengthSquared => X * X + Y * Y;

    /// <summary>Radians counter-clockwise from +x, in (−π, π].</summary>
    public double Angle => Math.Atan2(Y, X);

    /// <summary>This vector turned a quarter to the left.</summary>
    public Point Perpendicular => new(-Y, X);

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y);

    public static Point operator -(Point a) => new(-a.X, -a.Y);

    public static Point operator *(double factor, Point a) => new(factor * a.X, factor * a.Y);

    public static Point operator *(Point a, double factor) => factor * a;

    public static Point operator /(Point a, double divisor) => new(a.X / divisor, a.Y / divisor);

    /// <summary>The unit vector at an angle; exact at multiples of 90°.</summary>
    public static Point AtDegrees(double degrees) => new(double.CosPi(degrees / 180), double.SinPi(degrees / 180));

    public static Point Polar(double radius, double radians) =>
        new(radius * Math.Cos(radians), radius * Math.Sin(radians));

    public double Dot(Point other) => X * other.X + Y * other.Y;

    /// <summary>Positive when <paramref name="other"/> points to the left of this vector.</summary>
    public double Cross(Point other) => X * other.Y - Y * other.X;

    public double DistanceTo(Point other) => (this - other).Length;

    public override string ToString() => $"({X:G6}, {Y:G6})";
}
