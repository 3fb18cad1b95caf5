using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Tests.Imaging;

public class MasksTests
{
    private static readonly ImageGrid Grid = new(Disk.Unit, 200);

    [Fact]
    public void Row_zero_is_on_top_and_the_grid_covers_the_bounding_square()
    {
        var grid = new ImageGrid(new Rectangle(new Point(10, 1), new Point(18, 5)), 4);

        Assert.Equal(new Point(11, 6), grid.Center(0));
        Assert.Equal(new Point(17, 6), grid.Center(3));
        Assert.Equal(Enumerable.Range(4, 8), grid.Inside);
        Assert.True(double.IsNaN(grid.Indicator(_ => 1)[0]));
    }

    [Fact]
    public void Overlap_is_intersection_over_union()
    {
        Image<bool> left = Grid.Mask([new Rectangle(new Point(-0.4, 0), new Point(0.2, 0.5))]);

        Assert.Equal(0.5, left.Overlap([new Rectangle(new Point(-0.2, 0), new Point(0.4, 0.5))]), 1e-12);
        Assert.Equal(0.3, left.Measure(), 1e-12);
    }

    [Fact]
    public void Separate_pieces_come_largest_first()
    {
        Disk small = new(new Point(0, 0.6), 0.1), large = new(new Point(0, -0.3), 0.4);

        int[][] pieces = Grid.Mask([small, large]).Components();

        Assert.Equal([Grid.Mask([large]).Count(), Grid.Mask([small]).Count()], pieces.Select(piece => piece.Length));
    }
}
