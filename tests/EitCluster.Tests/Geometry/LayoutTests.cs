using EitCluster.Geometry;
using EitCluster.Tests.Meshing;

namespace EitCluster.Tests.Geometry;

public class LayoutTests
{
    private static readonly Dictionary<string, (LayoutFaultKind? Fault, FlatShape[] Pixels)> Cases = new()
    {
        ["tangent disks"] = (null, [DiskAt(-0.2, 0.2), DiskAt(0.3, 0.3)]),
        ["a disk that fills a ring"] = (null, [new Sector(default, 0.2, 0.4, 0, 360), DiskAt(0, 0.2)]),
        ["a disk that rolls in a ring"] = (null, [new Sector(default, 0.2, 0.4, 0, 360), DiskAt(0.1, 0.1)]),
        ["a T-junction"] = (null, [Block(0, 0, 0.4, 0.2), Block(0.1, 0.2, 0.3, 0.5)]),
        ["a side in single precision"] = (null, [Block(0, 0, 0.3f, 0.2), Block(0.3, 0, 0.5, 0.2)]),
        ["disks that barely overlap"] = (LayoutFaultKind.Overlap, [DiskAt(-0.2, 0.2), DiskAt(0.29999, 0.3)]),
        ["the same disk twice"] = (LayoutFaultKind.Covered, [DiskAt(0.1, 0.2), DiskAt(0.1, 0.2)]),
        ["the same square twice"] = (LayoutFaultKind.Covered, [Block(0, 0, 0.2, 0.2), Block(0, 0, 0.2, 0.2)]),
        ["a disk inside another"] = (null, [DiskAt(0, 0.4), DiskAt(0.1, 0.01)]),
        ["a disk round another"] = (null, [DiskAt(0.1, 0.01), DiskAt(0, 0.4)]),
        ["a cross"] = (LayoutFaultKind.Overlap, [Block(-0.5, 0, 0.5, 0.01), Block(0.1, -0.5, 0.11, 0.5)]),
        ["half of a disk"] = (null, [DiskAt(0, 0.3), new Sector(default, 0, 0.3, 0, 180)]),
        ["a disk that touches the boundary"] = (LayoutFaultKind.NotInside, [DiskAt(0.75, 0.25)]),
        ["a corner on the boundary"] = (LayoutFaultKind.NotInside, [Block(0, 0, 0.6, 0.8)]),
        ["a disk outside"] = (LayoutFaultKind.NotInside, [DiskAt(2, 0.1)]),
        ["a disk far outside"] = (LayoutFaultKind.NotInside, [DiskAt(1e30, 1)]),
        ["a disk round the domain"] = (LayoutFaultKind.NotInside, [DiskAt(0, 1.5)]),
        ["a speck"] = (LayoutFaultKind.TooSmall, [DiskAt(0.3, 1e-12)]),
        ["a bow tie"] =
            (LayoutFaultKind.SelfCrossing, [new Polygon([new(0, 0), new(0.4, 0.3), new(0.4, 0), new(0, 0.2)])]),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Pixels_may_touch_or_lie_one_inside_the_other(string name) =>
        Assert.Equal(Cases[name].Fault, Layout.FindFault(Disk.Unit, Cases[name].Pixels)?.Kind);

    [Fact]
    public void Two_shapes_overlap_just_when_the_outline_of_each_enters_the_other()
    {
        static bool Enters(FlatShape a, FlatShape b) => a.Rings().SelectMany(ring => ring)
            .Any(c => Enumerable.Range(0, 2000).Any(k => b.Contains(c.At(k / 2000.0))));

        bool[] overlaps = [.. Enumerable.Range(0, 300).Select(seed =>
        {
            var random = new RandomLayouts(seed);
            (FlatShape a, FlatShape b) =
                (random.AnyShape(random.Place(0.3), 0.3), random.AnyShape(random.Place(0.3), 0.2));
            LayoutFault fault = Layout.FindFault(Disk.Unit, [a, b]);
            Assert.True(Enters(a, b) && Enters(b, a) ? fault is { Pixel: 1, Other: 0 } : fault is null, $"Seed {seed}");
            return fault is not null;
        })];
        Assert.InRange(overlaps.Count(overlap => overlap), 75, 225);
    }

    private static Disk DiskAt(double x, double radius) => new(new Point(x, 0), radius);

    private static Rectangle Block(double left, double bottom, double right, double top) =>
        new(new Point(left, bottom), new Point(right, top));
}
