using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;

namespace EitCluster.Tests.Meshing;

public class MesherTests
{
    public static TheoryData<string> Kinds => [.. RandomLayouts.Kinds];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_valid_layout_gets_a_conforming_mesh_that_follows_its_outlines(string kind) =>
        Assert.All(Enumerable.Range(0, 16), seed =>
        {
            (FlatShape domain, FlatShape[] pixels) = new RandomLayouts(seed).Of(kind);
            int nodes = 400 << seed % 4;
            Assert.Null(Layout.FindFault(domain, pixels));
            MeshFacts.AssertFollows(Mesher.Build(domain, pixels, nodes), domain, pixels, nodes);
        });

    [Theory]
    [InlineData("one-disk", 100)]
    [InlineData("l-shape", 1000)]
    [InlineData("three-disks", 100_000)]
    [InlineData("disk-and-square", 300)]
    [InlineData("disk-and-square", 33_000)]
    [InlineData("chest", 33_000)]
    public void Without_sharp_features_every_angle_is_between_25_and_120_degrees(string example, int nodes)
    {
        (FlatShape domain, FlatShape[] pixels) = Shapes(example);
        Mesh mesh = Mesher.Build(domain, pixels, nodes);
        MeshFacts.AssertFollows(mesh, domain, pixels, nodes);
        Assert.InRange(MeshFacts.Angles(mesh).Min(), 25, 60);
        Assert.InRange(MeshFacts.Angles(mesh).Max(), 60, 120);
    }

    [Theory]
    [InlineData("squares")]
    [InlineData("tangent disks")]
    [InlineData("sectors")]
    public void A_hundred_touching_pixels_are_meshed(string kind)
    {
        FlatShape[] pixels = [.. Enumerable.Range(0, 100).Select(FlatShape (k) =>
        {
            (int i, int j) = Math.DivRem(k, 10);
            var corner = new Point(0.1 * i - 0.5, 0.1 * j - 0.5);
            return kind switch
            {
                "squares" => new Rectangle(corner, corner + new Point(0.1, 0.1)),
                "tangent disks" => new Disk(corner, 0.05),
                _ => new Sector(default, 0.07 * i, 0.07 * (i + 1), 36 * j + 7 * i, 36 * (j + 1) + 7 * i),
            };
        })];
        Assert.Null(Layout.FindFault(Disk.Unit, pixels));
        MeshFacts.AssertFollows(Mesher.Build(Disk.Unit, pixels, 12_000), Disk.Unit, pixels, 12_000);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-20, 0)]
    [InlineData(0.115, 3)]
    [InlineData(1e20, -2)]
    public void A_layout_gives_the_same_triangles_in_any_unit_and_at_any_place(double scale, double shift)
    {
        (FlatShape domain, FlatShape[] pixels) = Shapes("disk-and-square");
        Point Move(Point point) => scale * (point + new Point(shift, -shift));
        FlatShape Moved(FlatShape shape) => shape switch
        {
            Disk s => new Disk(Move(s.Center), scale * s.Radius),
            Sector s =>
                new Sector(Move(s.Center), scale * s.InnerRadius, scale * s.OuterRadius, s.FromDegrees, s.ToDegrees),
            _ => new Rectangle(Move(shape.Bounds.Min), Move(shape.Bounds.Max)),
        };

        Mesh mesh = Mesher.Build(domain, pixels, 3000);
        Mesh moved = Mesher.Build(Moved(domain), [.. pixels.Select(Moved)], 3000);

        Assert.Equal(mesh.Cells, moved.Cells);
        Assert.InRange(mesh.Nodes.Zip(moved.Nodes, (a, b) => Move(a).DistanceTo(b)).Max(), 0, 1e-14 * scale);
    }

    [Theory]
    [InlineData(16, 10)]
    [InlineData(32, 11.2)]
    [InlineData(8, 0.01)]
    public void The_ends_of_electrodes_are_nodes_and_the_edges_there_are_short(int count, double width)
    {
        var electrodes =
            new ArcElectrodes([.. Enumerable.Range(0, count).Select(k => 90 + 360.0 * k / count)], width, 1);
        FlatShape[] domains = [new Ellipse(default, 2, 1, 20), new Rectangle(default, new Point(3, 2))];
        foreach (FlatShape domain in domains)
        {
            Mesh mesh = Mesher.Build(domain, [], 10_000, electrodes);
            MeshFacts.AssertFollows(mesh, domain, [], 10_000);
            double uniform = SizeField.UniformSpacing(domain.Measure, 10_000);
            int[][] covered = [.. mesh.Contacts.GroupBy(contact => contact.Electrode, contact => contact.Facet)
            .Select(sides => sides.Select(mesh.From).Append(mesh.To(sides.Last())).ToArray())];
            foreach ((int[] under, (Point from, Point to)) in covered.Zip(electrodes.Ends(domain)))
            {
                Assert.InRange(mesh.Nodes[under[0]].DistanceTo(from) + mesh.Nodes[under[^1]].DistanceTo(to), 0, 1e-10);
                Assert.InRange(mesh.Nodes[under[1]].DistanceTo(from), 0, uniform / 2);
            }
        }
    }

    [Fact]
    public void Too_few_nodes_for_the_outlines_are_refused_with_a_number_that_will_do()
    {
        FlatShape[] pixels = [new Polygon([.. Enumerable.Range(0, 360).Select(k => 0.5 * Point.AtDegrees(k))])];
        string refusal = Assert.Throws<InputException>(() => Mesher.Build(Disk.Unit, pixels, 200)).Message;
        int advised = int.Parse(refusal.Split("Raise mesh.nodes to ")[1].Split(' ')[0]);
        MeshFacts.AssertFollows(Mesher.Build(Disk.Unit, pixels, advised), Disk.Unit, pixels, advised);
    }

    private static (FlatShape Domain, FlatShape[] Pixels) Shapes(string example)
    {
        Study study = StudyReader.Read(Repository.Example(example));
        return ((FlatShape)study.Domain.Shape, [.. study.Pixels.Select(pixel => (FlatShape)pixel.Shape)]);
    }
}
