using EitCluster.Geometry;

namespace EitCluster.Tests.Meshing;

/// <summary>Seeded layouts of the kinds that trouble meshers.</summary>
internal sealed class RandomLayouts(int seed)
{
    private readonly Random random = new(seed);

    public static string[] Kinds { get; } = ["scattered", "tangent", "bricks", "rings", "tiny", "needles", "shallow"];

    /// <summary>Valid by construction, or because pixels that would not fit are left out.</summary>
    public (FlatShape Domain, FlatShape[] Pixels) Of(string kind)
    {
        FlatShape domain = kind == "shallow" ? Disk.Unit : Domain();
        return (domain, kind switch
        {
            "scattered" =>
                Fitting(domain, Enumerable.Range(0, 12).Select(_ => AnyShape(Place(0.7), Between(0.03, 0.4)))),
            "tangent" => Fitting(domain, Tangent()),
            "bricks" => [.. Bricks(new Box(new Point(-0.5, -0.4), new Point(0.5, 0.4)), Turn(), depth: 4)],
            "rings" => [.. Rings()],
            "tiny" => Fitting(domain, Enumerable.Range(0, 3).Select(_ => AnyShape(Place(0.7), Decades(-7, -1)))),
            "needles" => Fitting(domain, Enumerable.Range(0, 3).SelectMany(_ => Needles())),
            _ => Fitting(domain, Enumerable.Range(0, 3).Select(_ => Shallow())),
        });
    }

    public FlatShape AnyShape(Point center, double size) => random.Next(5) switch
    {
        0 => new Disk(center, size),
        1 => new Ellipse(center, size, size * Decades(-1.5, 0), Angle()),
        2 => new Rectangle(center, center + size * new Point(Between(0.1, 1), Between(0.1, 1))),
        3 => Star(center, size / 4, size, random.Next(4, 14)),
        _ => new Sector(center, random.Next(2) * Between(0.1, 0.95) * size, size, Angle(), Angle()),
    };

    public Point Place(double reach) => reach * Math.Sqrt(random.NextDouble()) * Point.AtDegrees(Angle());

    private static FlatShape[] Fitting(FlatShape domain, IEnumerable<FlatShape> candidates) => candidates.Aggregate(
        Array.Empty<FlatShape>(),
        (kept, next) => Layout.FindFault(domain, [.. kept, next]) is null ? [.. kept, next] : kept);

    private FlatShape Domain() => random.Next(6) switch
    {
        0 => new Ellipse(default, Between(1, 3), 1, Angle()),
        1 => new Rectangle(new Point(-1, -0.9), new Point(Between(1, 3), 1)),
        2 => Star(default, 1.1, 1.8, random.Next(12, 30)),
        3 => new Sector(new Point(-2, 0), random.Next(2), 3, -Between(30, 170), Between(30, 170)),
        _ => Disk.Unit,
    };

    private Polygon Star(Point center, double least, double most, int corners) => new(
        [.. Enumerable.Range(0, corners)
            .Select(k => center + Between(least, most) * Point.AtDegrees(360 * (k + Between(0, 0.8)) / corners))]);

    private IEnumerable<FlatShape> Tangent()
    {
        var hub = new Disk(Place(0.1), Between(0.1, 0.3));
        yield return hub;
        for (int k = 0; k < 5; k++)
        {
            (double size, double degrees, double near) = (Decades(-2, -0.7), Angle(), hub.Radius + Gap());
            Point outward = Point.AtDegrees(degrees), foot = hub.Center + near * outward;
            Point side = size * outward.Perpendicular;
            yield return random.Next(6) switch
            {
                0 => new Ellipse(foot + size * outward, size, size * Decades(-0.7, 0.5), degrees),
                1 => new Polygon([foot - 0.7 * side, foot + size * outward, foot + side]),
                2 => new Polygon([foot, foot + size * outward - side, foot + size * outward + side]),
                3 => new Sector(foot - 1.2 * near * outward, 1.2 * near, 1.2 * near + size, degrees - 30, degrees + 50),
                _ => new Disk(foot + size * outward, size),
            };
        }
    }

    private IEnumerable<FlatShape> Bricks(Box box, Point turn, int depth)
    {
        ((double left, double bottom), (double right, double top)) = box;
        if (depth == 0)
        {
            Point[] corners = [box.Min, new(right, bottom), box.Max, new(left, top)];
            var brick = new Polygon([.. corners.Select(p => p.X * turn + p.Y * turn.Perpendicular)]);
            return random.Next(5) == 0 ? [] : [brick];
        }

        // Cuts near the middle nearly line up with those of the neighbours.
        double cut = random.Next(2) == 0 ? Between(0.2, 0.8) : 0.5 + Gap();
        (double x, double y) = (double.Lerp(left, right, cut), double.Lerp(bottom, top, cut));
        Box[] halves = depth % 2 == 0
            ? [new(box.Min, new(x, top)), new(new(x, bottom), box.Max)]
            : [new(box.Min, new(right, y)), new(new(left, y), box.Max)];
        return halves.SelectMany(half => Bricks(half, turn, depth - 1));
    }

    private IEnumerable<FlatShape> Rings()
    {
        (Point center, double inner) = (Place(0.1), random.Next(2) * Between(0.02, 0.15));
        if (inner > 0 && random.Next(3) > 0)
            yield return new Disk(center, inner);
        for (int ring = 0; ring < 3; ring++)
        {
            double outer = inner + Decades(-2.3, -0.8);
            double[] cuts = [.. Enumerable.Range(0, random.Next(1, 6)).Select(_ => Angle()).Distinct().Order()];
            foreach ((double from, double to) in cuts.Zip([.. cuts[1..], cuts[0] + 360]).Skip(random.Next(2)))
                yield return new Sector(center, inner, outer, from, to);
            inner = outer + random.Next(2) * Gap();
        }
    }

    private IEnumerable<FlatShape> Needles()
    {
        (Point tip, Point along) = (Place(0.4), Between(0.05, 0.4) * Turn());
        Point across = Decades(-5, -1) * along.Perpendicular;
        yield return random.Next(3) switch
        {
            0 => new Polygon([tip, tip + along, tip + Between(0.3, 1.2) * along + across]),
            1 => new Polygon([tip, tip + along, tip + along + across, tip + across]),
            _ => new Ellipse(
                tip + along / 2 + across, along.Length / 2, across.Length, double.RadiansToDegrees(along.Angle)),
        };
        yield return new Polygon([tip, tip + along - Gap() * along.Perpendicular, tip - along.Perpendicular / 2]);
    }

    private FlatShape Shallow()
    {
        (double size, double degrees, double reach) = (Between(0.05, 0.3), Angle(), 1 - Decades(-6, -1));
        (Point outward, Point side) = (Point.AtDegrees(degrees), size * Point.AtDegrees(degrees + 90));
        return random.Next(3) switch
        {
            0 => new Disk((reach - size) * outward, size),
            1 => new Sector(default, reach - size, reach, degrees, degrees + Between(5, 90)),
            _ => new Polygon([reach * outward, (reach - size) * outward + side, (reach - size) * outward - side]),
        };
    }

    private double Between(double least, double most) => double.Lerp(least, most, random.NextDouble());

    private double Decades(double least, double most) => Math.Pow(10, Between(least, most));

    private double Gap() => random.Next(3) == 0 ? 0 : Decades(-9, -2);

    private double Angle() => random.Next(3) == 0 ? 45 * random.Next(8) : Between(0, 360);

    private Point Turn() => Point.AtDegrees(Angle());
}
