using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Meshing;
using EitCluster.Solids;

namespace EitCluster.Tests.Meshing;

public class LatticeTests
{
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void A_refined_lattice_is_conforming_and_as_fine_as_asked(int dimension)
    {
        Point corner = new(3, 2, dimension == 3 ? 1 : 0), focus = corner / 3;
        Shape box = dimension == 3 ? Prism.Cuboid(default, corner) : new Rectangle(default, corner);
        double Spacing(Point point) => 0.05 + 0.5 * point.DistanceTo(focus);

        Mesh mesh = Lattice.Over(box, 0.4).Refined(Spacing).Mesh;

        // A hanging node would leave facets without a twin inside the box.
        Assert.All(mesh.BoundaryFacets(), facet => Assert.InRange(
            box.DistanceToOutline(Enumerable.Range(0, dimension)
                .Aggregate(default(Point), (sum, k) => sum + mesh.Nodes[mesh.NodeOf(facet, k)]) / dimension),
            0,
            1e-6));
        Assert.Equal(box.Measure, mesh.Cells.Sum(mesh.Measure), 1e-5);
        Assert.All(mesh.Cells, cell =>
            Assert.InRange(mesh.Measure(cell), 1e-7, Math.Pow(Spacing(mesh.Centroid(cell)), dimension)));
    }

    [Fact]
    public void The_cells_shares_add_up_to_a_curved_body()
    {
        var body = new Ellipsoid(new Point(1, 2, 3), new Point(1, 0.7, 0.5), new Point(10, 20, 30));

        var lattice = Lattice.Over(body, 0.12);

        double volume =
            lattice.Mesh.Cells.Zip(lattice.Shares, (cell, share) => share * lattice.Mesh.Measure(cell)).Sum();
        Assert.InRange(volume / body.Measure, 0.995, 1.005);
        Assert.All(lattice.Anchors, anchor => Assert.True(body.Contains(anchor)));
    }
}
