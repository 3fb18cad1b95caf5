using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.SolidMeshing;
using EitCluster.Solids;
using EitCluster.Tests.Reading.Gmsh;
using EitCluster.Tests.Solids;

namespace EitCluster.Tests.SolidMeshing;

public class SolidMesherTests
{
    private static readonly Prism Tank = new(new Disk(default, 1), -0.5, 0.5);
    private static readonly Prism Cube = Prism.Cuboid(new(-1, -1, -1), new(1, 1, 1));

    private static readonly Dictionary<string, Shape[]> Layouts = new()
    {
        ["eight boxes"] = [.. SolidLayoutTests.Eighths(0.3)],
        ["tangent balls"] = [new Ball(new(0.1, 0.2, 0.2), 0.3), new Ball(new Point(-0.2, -0.4, -0.4) / 3, 0.2)],
        ["an ellipsoid"] = [new Ellipsoid(new(0.1, 0, 0), new(0.5, 0.4, 0.3), new(30, 40, 50))],
        ["prisms"] =
        [
            new Prism(new Sector(new(-0.2, 0), 0.2, 0.4, 20, 250), 0, 0.3),
            new Prism(new Sector(new(-0.2, 0), 0.2, 0.4, 0, 360), -0.3, 0),
            new Prism(new Polygon([new(0.3, 0), new(0.7, 0), new(0.7, 0.1)]), -0.2, 0.2),
            new Prism(new Ellipse(new(0.3, -0.5), 0.15, 0.2, 70), -0.1, 0.2),
        ],
    };

    public static TheoryData<string> LayoutNames => [.. Layouts.Keys];

    [GmshTheory]
    [MemberData(nameof(LayoutNames))]
    public void Every_pixel_gets_its_own_cells_and_its_exact_volume(string layout)
    {
        Shape[] pixels = Layouts[layout];
        Mesh mesh = SolidMesher.Build(Ball.Unit, [], pixels, null, 0.6);

        SolidFacts.AssertSound(mesh);
        Assert.Equal(4 * Math.PI / 3, mesh.Volume(_ => true), 1e-5);
        Assert.All(
            pixels, (pixel, q) => Assert.Equal(1, mesh.Volume(cell => cell.Region == q + 1) / pixel.Measure, 5e-5));
    }

    [GmshFact]
    public void Pixels_nest_and_lie_on_backgrounds_that_cross_the_boundary()
    {
        Ball inner = new(default, 0.25), outer = new(default, 0.5);
        Shape[] backgrounds = [new Ball(default, 3), Prism.Cuboid(new(-2, -2, 0), new(2, 2, 2))];
        Mesh mesh = SolidMesher.Build(Cube, backgrounds, [inner, outer], null, 0.7);

        SolidFacts.AssertSound(mesh);
        Assert.Equal(4, mesh.Volume(cell => cell.Layer == 1), 1e-6);
        Assert.Equal(inner.Measure / 2, mesh.Volume(cell => cell is { Region: 1, Layer: 2 }), 1e-6);
        Assert.Equal(outer.Measure - inner.Measure, mesh.Volume(cell => cell.Region == 2), 1e-6);
    }

    [GmshFact]
    public void The_same_layout_gives_the_same_cells_in_any_unit_and_place()
    {
        static Mesh Build(Point origin, double unit) => SolidMesher.Build(
            new Ball(origin, unit), [], [new Ball(origin + unit * new Point(0.3, 0.1, 0), 0.3 * unit)], null,
                0.6 * unit);

        Assert.Equal(Build(default, 1).Cells, Build(new Point(3e-6, 0, -1e-6), 1e-6).Cells);
    }

    [GmshFact]
    public void A_finer_accuracy_gets_truer_surfaces()
    {
        var pixel = new Ball(new(0.1, 0, 0), 0.3);
        Mesh mesh = SolidMesher.Build(Cube, [], [pixel], null, 1, accuracy: 1e-7);
        Assert.Equal(1, mesh.Volume(cell => cell.Region == 1) / pixel.Measure, 1e-7);
    }

    [GmshFact]
    public void A_node_count_is_met_and_pixels_get_shorter_edges()
    {
        Mesh mesh = SolidMesher.WithNodes(Cube, [], [Prism.Cuboid(default, new(0.7, 0.7, 0.7))], null, 1200);
        double Size(int region) => mesh.Cells.Where(cell => cell.Region == region).Average(mesh.Measure);

        Assert.InRange(mesh.Nodes.Length, 1080, 1320);
        Assert.InRange(Size(0) / Size(1), 3, 12);
    }

    [GmshTheory]
    [InlineData(
        "ball", 0.5, null, Math.PI / 16)] // Archimedes: a cap has the area of the disk whose radius is its chord.
    [InlineData("tank's side", 0.7, 0.3, 0.21)]
    [InlineData("tank's side", 0.7, 3.0, 0.7)]
    [InlineData("tank's ends", 2, null, Math.PI)]
    [InlineData("cube's faces", 2, 2.0, 4)]
    [InlineData("cube's edges", 0.6, 0.5, 0.3)]
    [InlineData("cube's edges", 0.6, null, 0.09 * Math.PI)]
    public void An_electrode_has_its_exact_area(string where, double width, double? height, double area)
    {
        (Shape body, Point place) = where switch
        {
            "ball" => (Ball.Unit, new Point(0.6, 0, 0.8)),
            "tank's side" => (Tank, new Point(1, 0, 0)),
            "tank's ends" => (Tank, new Point(0, 0, 0.5)),
            "cube's faces" => (Cube, new Point(0, 1, 0)),
            _ => ((Shape)Cube, new Point(1, 1, 0.2)),
        };
        var electrodes = new PatchElectrodes([place, -place], new Plate(width, height), 0.01);
        Mesh mesh = SolidMesher.Build(body, [], [], electrodes, 0.6);

        SolidFacts.AssertSound(mesh);
        Assert.Equal([area, area], mesh.ContactAreas(), (a, b) => Math.Abs(a / b - 1) < 1e-6);
        Assert.All(mesh.Contacts, contact =>
            Assert.True(mesh.OnFacet(contact.Facet, 0.3, 0.3).Dot(electrodes.Places[contact.Electrode]) > 0));
    }
}
