using EitCluster.Geometry;
using EitCluster.Solids;

namespace EitCluster.Tests.Solids;

public class SolidLayoutTests
{
    [Fact]
    public void Two_balls_are_judged_as_their_radii_and_distance_say()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 60; trial++)
        {
            var way = new Point(random.NextDouble() - 0.5, random.NextDouble() - 0.5, random.NextDouble() - 0.5);
            (double large, double small) = (0.3, 0.01 + 0.2 * random.NextDouble());
            double excess = (trial % 3 - 1) * Math.Pow(10, -2.5 - 2.5 * random.NextDouble());
            double distance = trial % 2 == 0 ? large + small - excess : large - small + excess;

            LayoutFault fault = Fault(new Ball(default, large), new Ball(distance / way.Length * way, small));

            Assert.Equal(excess > 0 ? LayoutFaultKind.Overlap : null, fault?.Kind);
            Assert.Equal(Math.Max(excess, 0), fault?.Size ?? 0, 1e-7);
        }
    }

    [Fact]
    public void Boxes_may_share_a_face_an_edge_or_a_corner() => Assert.Null(Fault([.. Eighths(0.3)]));

    [Fact]
    public void Bars_that_cross_overlap_though_neither_holds_a_corner_of_the_other()
    {
        Prism along = Prism.Cuboid(new(-0.5, 0, 0), new(0.5, 0.002, 0.002));
        LayoutFault fault = Fault(along, Prism.Cuboid(new(0.37, -0.5, 0.001), new(0.372, 0.4, 0.003)));
        Assert.InRange(fault.Near.DistanceTo(new Point(0.371, 0.001, 0.0015)), 0, 0.002);
    }

    [Theory]
    [InlineData(0.3, true)]
    [InlineData(0.301, false)]
    public void A_rod_fits_the_hole_of_a_ring(double radius, bool fits) => Assert.Equal(fits, Fault(
        new Prism(new Sector(default, 0.3, 0.5, 0, 360), -0.1, 0.1),
            new Prism(new Disk(default, radius), -0.4, 0.4)) is null);

    [Fact]
    public void A_pixel_must_keep_something_of_its_own()
    {
        Prism whole = Prism.Cuboid(new(-0.3, -0.3, -0.3), new(0.3, 0.3, 0.3));
        Assert.Null(Fault([whole, .. Eighths(0.3).Skip(1)]));
        Assert.Equal(LayoutFaultKind.Covered, Fault([whole, .. Eighths(0.3)]).Kind);
    }

    [Theory]
    [InlineData(0.5773, true)]
    [InlineData(0.5774, false)]
    public void A_corner_must_stay_inside_the_domain(double side, bool inside) =>
        Assert.Equal(inside, Fault(Prism.Cuboid(default, new Point(side, side, side))) is null);

    [Fact]
    public void A_background_need_only_reach_into_the_domain()
    {
        Assert.Null(SolidLayout.FindFault(Ball.Unit, [], [new Ball(new Point(1, 1, 1), 0.8), new Ball(default, 5)]));
        Assert.NotNull(SolidLayout.FindFault(Ball.Unit, [], [new Ball(new Point(1, 1, 1), 0.7)]));
    }

    internal static IEnumerable<Prism> Eighths(double side) => Enumerable.Range(0, 8)
        .Select(k => side * new Point(k % 2, k / 2 % 2, k / 4))
        .Select(corner => Prism.Cuboid(corner - new Point(side, side, side), corner));

    private static LayoutFault Fault(params Shape[] pixels) => SolidLayout.FindFault(Ball.Unit, pixels, []);
}
