using System.Text;
using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Drawing;

/// <summary>SVG path data.</summary>
internal static class Paths
{
    /// <summary>Points closer than this to the last one drawn add bytes and nothing that can be seen.</summary>
    private const double Resolution = 0.3;

    public static Markup Line(params IEnumerable<Point> points)
    {
        var path = new StringBuilder();
        Point? last = null;
        foreach (Point point in points)
        {
            if (last?.DistanceTo(point) < Resolution)
                continue;
            path.Append(last is null ? 'M' : 'L').Append(Markup.Of($"{point}").ToString());
            last = point;
        }

        return Markup.Trusted(path.ToString());
    }

    public static Markup Loops(IEnumerable<IEnumerable<Point>> loops) =>
        Markup.Join(loops.Select(loop => Markup.Of($"{Line(loop)}Z")));

    public static Markup Rectangle(Box box) => Markup.Of($"M{box.Min}H{box.Max.X}V{box.Max.Y}H{box.Min.X}Z");

    public static Markup Circle(Point center, double r) =>
        Markup.Of($"M{center}m{-r} 0a{r} {r} 0 0 0 {2 * r} 0a{r} {r} 0 0 0 {-2 * r} 0Z");

    public static Markup Diamond(Point center, double r) => Markup.Of($"M{center}m{-r} 0l{r} {r} {r} {-r} {-r} {-r}Z");
}
