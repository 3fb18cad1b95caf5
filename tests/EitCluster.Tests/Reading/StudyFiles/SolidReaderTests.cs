using EitCluster.Geometry;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;
using EitCluster.Tests.Studies;

namespace EitCluster.Tests.Reading.StudyFiles;

public class SolidReaderTests
{
    private const string Tank = "domain = { shape = 'cylinder', radius = 1, z = [0, 2] }\n";
    private const string Lesion = "[[pixel]]\nshape = 'ball'\ncenter = [0, 0, 1]\nradius = 0.2\nconductivity = 3\n";

    [Theory]
    [InlineData("shape = 'ball', center = [0.5, 0, 0.5], radius = 0.3", 0.036 * Math.PI)]
    [InlineData("shape = 'Ellipsoid', center = [0.5, 0, 0.5], semi_axes = [0.3, 0.2, 0.1], angles = [1, 2, 3]",
        0.008 * Math.PI)]
    [InlineData("shape = 'box', min = [0.3, 0, 0.1], max = [0.5, 0.3, 0.5]", 0.024)]
    [InlineData("shape = 'cylinder', center = [0.5, 0], radius = 0.1, z = [0.5, 1.5]", 0.01 * Math.PI)]
    [InlineData("shape = 'polygon', vertices = [[0.3, 0], [0.7, 0], [0.3, 0.5]], z = [1, 1.5]", 0.05)]
    public void Each_solid_is_read_and_written_as_a_pixel_and_as_a_background(string keys, double volume)
    {
        string part = $"[{{ {keys}, conductivity = 2 }}]\n";
        Study study = StudyText.Read($"{Tank}pixel = {part}background = {part}");
        Study again = StudyText.Read(StudyWriter.Text(study));

        Assert.Equal(volume, study.Pixels[0].Shape.Measure, 1e-15);
        Assert.Equal((study.Domain, study.Pixels[0].Shape), (again.Domain, again.Pixels[0].Shape));
        Assert.Equal(new KnownBackground("1", study.Pixels[0].Shape, 2), again.Backgrounds.Single());
    }

    [Fact]
    public void Rings_are_numbered_in_the_order_given_and_written_as_centres()
    {
        Study study = StudyText.Read(Tank + """
            [electrodes]
            rings = [{ count = 4, z = 1.5, direction = "clockwise" }, { count = 2, z = 0.5, first = 0 }]
            size = [0.2, 0.1]

            """ + Lesion);

        Point[] expected =
            [new(0, 1, 1.5), new(1, 0, 1.5), new(0, -1, 1.5), new(-1, 0, 1.5), new(1, 0, 0.5), new(-1, 0, 0.5)];
        Assert.Equal(expected, study.Electrodes.Centers(study.Domain.Shape), (a, b) => a.DistanceTo(b) < 1e-12);
        Assert.Equal(study.Electrodes, StudyText.Read(StudyWriter.Text(study)).Electrodes);
    }

    [Theory]
    [InlineData("x,y,z\n1,0,1\n0,1.01,1\n0,0,2\n-1,0,1\n")]
    [InlineData("1 0 0 -1\n0 1.01 0 0\n1 1 2 1\n")]
    public void Centres_may_come_from_a_file_and_go_to_the_surface(string table)
    {
        using var folder = new ScratchFolder();
        folder.Write("places.csv", table);
        Study study =
            StudyReader.Read(folder.Write("study.toml", $"{Tank}electrodes.centers = 'places.csv'\n{Lesion}"));

        Point[] expected = [new(1, 0, 1), new(0, 1, 1), new(0, 0, 2), new(-1, 0, 1)];
        Assert.Equal(expected, study.Electrodes.Centers(study.Domain.Shape), (a, b) => a.DistanceTo(b) < 1e-12);
    }

    [Theory]
    [InlineData("electrodes = { centers = [[1, 0, 1.95], [-1, 0, 1]], diameter = 0.2 }", "electrode 1 past an edge")]
    [InlineData("electrodes = { centers = [[1, 0, 1], [-100, 0, 1]] }", "electrode 2 99 away from the surface")]
    public void A_doubtful_electrode_gets_a_warning(string line, string expected)
    {
        List<string> warnings = [];
        StudyText.Read($"{Tank}{line}\n{Lesion}", warnings.Add);
        Assert.Contains(expected, Assert.Single(warnings));
    }

    [Theory]
    [InlineData("electrodes.count = 16", "places electrodes round a flat domain")]
    [InlineData("electrodes.diameter = 0.1", "say where they are")]
    [InlineData("electrodes.regions = ['a', 'b']", "but there is none")]
    [InlineData(
        "electrodes.rings = [{ count = 8, z = 3 }]", "ring 1: z must be between the body's bottom, 0, and its top, 2")]
    [InlineData("electrodes.rings = [{ count = 8, z = 1 }, { count = 4, z = 1 }]", "in the same place")]
    [InlineData(
        "electrodes = { rings = [{ count = 16, z = 1 }], diameter = 0.4 }", "electrodes 1 and 2 touch or overlap")]
    [InlineData("electrodes = { rings = [{ count = 16, z = 1 }], size = [0.3928, 0.1] }", "touch or overlap")]
    [InlineData(
        "electrodes = { centers = [[1, 0, 0.5], [1, 0, 1.5]], size = [7, 0.1] }", "more than the body has room for")]
    [InlineData("electrodes.centers = [[1, 0], [0, 1]]", "must be three numbers")]
    [InlineData("background = [{ shape = 'disk', center = [0, 0], radius = 1, conductivity = 2 }]",
        "is flat, but the domain is a solid")]
    [InlineData("background = [{ shape = 'sphere', conductivity = 2 }]", "Did you mean \"ball\"?")]
    [InlineData("background = [{ shape = 'ball', center = [0, 0, 1], radius = 0.5 }]", "conductivity is missing")]
    [InlineData(
        "background = [{ shape = 'ball', center = [0, 0, 9], radius = 1, conductivity = 2 }]", "wholly outside")]
    [InlineData("background = [{ conductivity = { law = 'uniform', min = 1, max = 2 } }]", "A background is known")]
    [InlineData(
        "background = [{ shape = 'cylinder', center = [0, 0, 1], z = [0, 1], conductivity = 2 }]", "x and y alone")]
    public void A_fault_is_refused_with_its_line(string line, string expected)
    {
        string refusal = StudyText.Refusal($"{Tank}{line}\n{Lesion}");
        Assert.Contains("study.toml:2: ", refusal);
        Assert.Contains(expected, refusal);
    }

    [Fact]
    public void A_solid_needs_a_solid_domain() =>
        Assert.Contains("\"ball\" is a solid, but the domain is flat", StudyText.Refusal(Lesion));

    [Fact]
    public void A_slight_overlap_is_refused_with_its_size_and_the_cure() => Assert.Matches(
        @"overlaps pixel ""1"" of line 2 near .*, by 0\.0001\..*eight digits",
        StudyText.Refusal(Tank + Lesion + Lesion.Replace("[0, 0, 1]", "[0, 0.3999, 1]")));
}
