using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Tests.Instruments;

/// <summary>An object in the unit disk, whose conductivity is <paramref name="Ratio"/> times the liquid's.</summary>
internal sealed record Target(Shape Shape, double Ratio);

/// <summary>Random phantoms: one to four objects, convex or not, that are mostly plastic or metal.</summary>
internal static class Targets
{
    public static Target[] Draw(Random random)
    {
        int count = random.GetItems([1, 2, 2, 2, 3, 3, 4], 1)[0];
        List<Target> targets = [];
        for (int attempt = 0; targets.Count < count && attempt < 2000; attempt++)
        {
            Point centre = Point.Polar(0.8 * Math.Sqrt(Between(0, 1)), Between(0, Math.Tau));
            double turn = Between(0, Math.Tau);
            Point[] outline = Outline(random);
            double radius = Between(0.14, 0.36 - 0.02 * count);
            Point axis = Point.Polar(radius * Math.Sqrt(Math.PI / new Polygon(outline).Area), turn);
            var shape = new Polygon([.. outline.Select(p => centre + p.X * axis + p.Y * axis.Perpendicular)]);
            bool crowded = targets.Any(other => Near(other.Shape, shape) || Near(shape, other.Shape));
            if (crowded || shape.Vertices.Any(p => p.Length > 0.9))
                continue;
            (bool conducts, bool solid) = (random.Next(2) == 0, random.Next(8) > 0);
            double contrast = Math.Pow(10, !solid ? Between(0.4, 1) : conducts ? Between(1.3, 3) : 4);
            targets.Add(new Target(shape, conducts ? contrast : 1 / contrast));
        }

        return [.. targets];

        double Between(double low, double high) => low + (high - low) * random.NextDouble();
    }

    /// <summary>The true labels.</summary>
    public static byte[] Labels(this Target[] targets, ImageGrid grid)
    {
        Image<bool> Mask(bool conducts) => grid.Mask(targets.Where(t => t.Ratio > 1 == conducts).Select(t => t.Shape));
        return [.. Mask(false).Values.Zip(Mask(true).Values, (low, high) => (byte)(low ? 1 : high ? 2 : 0))];
    }

    private static bool Near(Shape a, Shape b) => ((FlatShape)b).Rings()[0]
        .SelectMany(side => new[] { side.At(0), side.At(0.5) })
        .Any(point => a.Contains(point) || a.DistanceToOutline(point) < 0.07);

    private static Point[] Outline(Random random)
    {
        double u = random.NextDouble(), v = random.NextDouble(), w = 0.5 + 0.4 * u, gap = 1 - 0.8 * w;
        int corners = random.Next(3, 7);
        return random.Next(10) switch
        {
            0 or 1 => Round(40, _ => 1),
            2 => [.. Round(40, _ => 1).Select(p => p with { Y = p.Y * (0.35 + 0.4 * u) })],
            3 => Corners(-1, -0.3 - 0.7 * u, 1, -0.3 - 0.7 * u, 1, 0.3 + 0.7 * u, -1, 0.3 + 0.7 * u),
            4 or 5 => [.. Enumerable.Range(0, corners)
                .Select(k => Point.Polar(1, Math.Tau * (k + 0.4 * random.NextDouble()) / corners))],
            6 => Round(60, t => 1 + (0.2 + 0.25 * u) * Math.Cos(Math.Min(corners, 5) * t)),
            7 => Round(60, t => 1 + 0.3 * Math.Cos(2 * t + 7 * u) + 0.25 * Math.Cos(3 * t + 7 * v)),
            8 => Corners(-1, -1, 1, -1, 1, 1.2 * w - 1, 1.2 * w - 1, 1.2 * w - 1, 1.2 * w - 1, 0.5 + v, -1, 0.5 + v),
            _ => Corners(-1, -1, 1, -1, 1, 1, gap, 1, gap, -0.4 * v, -gap, -0.4 * v, -gap, 1, -1, 1),
        };
    }

    private static Point[] Round(int points, Func<double, double> radius) =>
        [.. Enumerable.Range(0, points).Select(k => Math.Tau * k / points).Select(t => Point.Polar(radius(t), t))];

    private static Point[] Corners(params double[] xy) => [.. xy.Chunk(2).Select(p => new Point(p[0], p[1]))];
}
