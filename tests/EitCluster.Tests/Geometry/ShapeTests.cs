using EitCluster.Geometry;
using EitCluster.Tests.Meshing;

namespace EitCluster.Tests.Geometry;

public class ShapeTests
{
    /// <summary>The closed forms of each shape, against the polygon that is drawn from its outline.</summary>
    [Fact]
    public void Area_centroid_bounds_and_membership_agree_with_the_outline() =>
        Assert.All(Enumerable.Range(0, 100), seed =>
        {
            var random = new RandomLayouts(seed);
            FlatShape shape = random.AnyShape(random.Place(0.2), 1);
            var drawn = new MultiPolygon([.. shape.Outlines().Select(ring => new Polygon(ring))]);

            Assert.Equal(1, drawn.Area / shape.Area, 1e-3);
            Assert.InRange(drawn.Centroid.DistanceTo(shape.Centroid), 0, 1e-3);
            Assert.InRange(drawn.Bounds.Min.DistanceTo(shape.Bounds.Min), 0, 1e-3);
            Assert.InRange(drawn.Bounds.Max.DistanceTo(shape.Bounds.Max), 0, 1e-3);
            foreach (Point point in Enumerable.Range(0, 20).Select(_ => random.Place(1.2)))
            {
                Assert.Equal(drawn.DistanceToOutline(point), shape.DistanceToOutline(point), 1e-3);
                Assert.True(drawn.Contains(point) == shape.Contains(point) || shape.DistanceToOutline(point) < 1e-3);
            }
        });

    [Fact]
    public void A_ray_from_the_centroid_finds_the_last_crossing_or_none()
    {
        var horseshoe = new Sector(default, 0.8, 1, 100, 440);
        Assert.Null(horseshoe.OutlineAt(90));
        Assert.InRange(horseshoe.OutlineAt(270).Value.DistanceTo(new Point(0, -1)), 0, 1e-12);
    }
}
