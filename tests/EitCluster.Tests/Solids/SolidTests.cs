using EitCluster.Geometry;
using EitCluster.Solids;

namespace EitCluster.Tests.Solids;

public class SolidTests
{
    private static readonly Primitive[] Samples =
    [
        new Ball(new Point(0.1, 0.2, 0.3), 0.5),
        new Ellipsoid(new Point(0.1, 0, -0.2), new Point(0.7, 0.2, 0.4), new Point(20, -50, 110)),
        Prism.Cuboid(new Point(-0.5, 0, 0.1), new Point(0.2, 0.4, 0.9)),
        new Prism(new Sector(new Point(0.1, 0.1), 0.2, 0.6, 30, 280), -0.3, 0.2),
        new Prism(new Ellipse(default, 0.3, 0.6, 25), 0, 0.4),
    ];

    public static TheoryData<int> Numbers => [.. Enumerable.Range(0, Samples.Length)];

    [Theory]
    [MemberData(nameof(Numbers))]
    public void Counting_points_gives_the_volume_the_centroid_and_the_bounds(int number)
    {
        Primitive solid = Samples[number];
        Box cube = solid.Bounds.Cube.Grown(0.05);
        Point[] inside = [.. Scatter(cube, 200_000).Where(solid.Contains)];

        Assert.Equal(1, inside.Length / 200_000.0 * Math.Pow(cube.Extent, 3) / solid.Measure, 0.025);
        Assert.InRange((inside.Aggregate((a, b) => a + b) / inside.Length).DistanceTo(solid.Centroid), 0, 0.01);
        Assert.All(inside, point => Assert.True(solid.Bounds.Contains(point)));
        Assert.InRange(
            Box.Of(inside).Max.DistanceTo(solid.Bounds.Max), 0, solid is Prism { Base: Ellipse } ? 0.3 : 0.03);
    }

    [Theory]
    [MemberData(nameof(Numbers))]
    public void The_nearest_point_is_on_the_surface_and_no_other_is_nearer(int number)
    {
        Primitive solid = Samples[number];
        Point[] points = [solid.Centroid, .. Scatter(solid.Bounds.Grown(0.2), 200)];
        Point[] feet = Array.ConvertAll(points, point => solid.Nearest(point).Place);

        Assert.All(feet, foot => Assert.InRange(solid.Faces().Min(face => Math.Abs(face.Level(foot).Value)), 0, 1e-12));
        Assert.All(points, point => Assert.Equal(feet.Min(point.DistanceTo), solid.DistanceToOutline(point), 1e-12));
        Assert.All(points.Where(solid.Contains).Select(solid.Nearest), foot =>
            Assert.False(solid.Contains(foot.Place + 1e-6 * foot.Normal)));
    }

    [Fact]
    public void An_ellipsoid_turns_about_x_then_y_then_z()
    {
        // The long axis goes from y to z, then to x, and then halfway to y.
        var needle = new Ellipsoid(default, new Point(0.1, 1, 0.1), new Point(90, 90, 45));
        Assert.True(needle.Contains(new Point(0.7, 0.7, 0)));
        Assert.False(needle.Contains(new Point(0.7, -0.7, 0)));
    }

    [Fact]
    public void An_ellipsoid_is_tightest_at_its_tips()
    {
        Face face = new Ellipsoid(default, new Point(3, 2, 1), default).Faces()[0];
        Assert.Equal(1 / 3.0, face.Radius(new Point(3, 0, 0)), 1e-12);
        Assert.Equal(4, face.Radius(new Point(0, 0, 1)), 1e-12);
    }

    private static IEnumerable<Point> Scatter(Box box, int count)
    {
        var random = new Random(1);
        double Along(int axis) => double.Lerp(box.Min[axis], box.Max[axis], random.NextDouble());
        return Enumerable.Range(0, count).Select(_ => new Point(Along(0), Along(1), Along(2)));
    }
}
