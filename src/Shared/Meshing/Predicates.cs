using System.Runtime.CompilerServices;
using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>The two tests that a Delaunay triangulation rests on, for coordinates below 16 in size.</summary>
internal static class Predicates
{
    // Points are judged as if moved to a grid this fine, on which 128-bit integers are exact.
    private const double Grid = 1L << 58;

    /// <summary>1 if a, b, c turn left, −1 if right, 0 if they are in line. Never contradicts itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Turn(Point a, Point b, Point c)
    {
        (double ux, double uy, double vx, double vy) = (b.X - a.X, b.Y - a.Y, c.X - a.X, c.Y - a.Y);
        double area = ux * vy - uy * vx;
        double doubt = 2e-14 * (Math.Abs(ux) + Math.Abs(uy) + Math.Abs(vx) + Math.Abs(vy));
        return area > doubt ? 1 : area < -doubt ? -1 : ExactTurn(a, b, c);
    }

    /// <summary>
    /// Whether p is inside the circle through the left turn a, b, c beyond any rounding error. A doubtful case is
    /// "no", so that flipping edges always ends.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool InCircle(Point a, Point b, Point c, Point p)
    {
        (double ax, double ay, double bx, double by) = (a.X - p.X, a.Y - p.Y, b.X - p.X, b.Y - p.Y);
        (double cx, double cy) = (c.X - p.X, c.Y - p.Y);
        (double aa, double bb, double cc) = (ax * ax + ay * ay, bx * bx + by * by, cx * cx + cy * cy);
        double determinant = aa * (bx * cy - by * cx) + bb * (cx * ay - cy * ax) + cc * (ax * by - ay * bx);
        return determinant > 0 && determinant * determinant > 1e-28 * aa * bb * cc * (aa + bb + cc);
    }

    private static int ExactTurn(Point a, Point b, Point c)
    {
        static long Step(double from, double to) => (long)(to * Grid) - (long)(from * Grid);
        return Math.BigMul(Step(a.X, b.X), Step(a.Y, c.Y)).CompareTo(Math.BigMul(Step(a.Y, b.Y), Step(a.X, c.X)));
    }
}
