namespace EitCluster.Geometry;

/// <summary>A point or a vector of space. The plane is where Z is 0.</summary>
internal readonly record struct Point(double X, double Y, double Z = 0)
{
    public double Length => Math.Sqrt(LengthSquared);

    public double LengthSquared => X * X + Y * Y + Z * Z;

    /// <summary>Radians counter-clockwise from +x, in (−π, π].</summary>
    public double Angle => Math.Atan2(Y, X);

    /// <summary>This vector turned a quarter to the left.</summary>
    public Point Perpendicular => new(-Y, X);

    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public static Point operator +(Point a, Point b) => new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    public static Point operator -(Point a, Point b) => new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    public static Point operator -(Point a) => new(-a.X, -a.Y, -a.Z);

    public static Point operator *(double factor, Point a) => new(factor * a.X, factor * a.Y, factor * a.Z);

    public static Point operator *(Point a, double factor) => factor * a;

    public static Point operator /(Point a, double divisor) => new(a.X / divisor, a.Y / divisor, a.Z / divisor);

    /// <summary>The unit vector along an axis, counted from 0.</summary>
    public static Point Along(int axis) => new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0);

    /// <summary>The unit vector at an angle; exact at multiples of 90°.</summary>
    public static Point AtDegrees(double degrees) => new(double.CosPi(degrees / 180), double.SinPi(degrees / 180));

    public static Point Polar(double radius, double radians) =>
        new(radius * Math.Cos(radians), radius * Math.Sin(radians));

    public double Dot(Point other) => X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>Positive when <paramref name="other"/> points to the left of this vector.</summary>
    public double Cross(Point other) => X * other.Y - Y * other.X;

    public Point VectorProduct(Point other) => new(Y * other.Z - Z * other.Y, Z * other.X - X * other.Z, Cross(other));

    public double DistanceTo(Point other) => (this - other).Length;

    public double[] Coordinates(int dimension) => dimension == 2 ? [X, Y] : [X, Y, Z];

    public void Deconstruct(out double x, out double y) => (x, y) = (X, Y);

    public string ToString(int dimension) => dimension == 2 ? $"({X:G6}, {Y:G6})" : $"({X:G6}, {Y:G6}, {Z:G6})";

    public override string ToString() => ToString(Z == 0 ? 2 : 3);
}
