using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;
using EitCluster.Tests.Reading.Gmsh;

namespace EitCluster.Tests.Reading.StudyFiles;

public sealed class RegionReaderTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public RegionReaderTests() => File.Copy(GmshReaderTests.Sample("text-2.2.msh"), folder["plate.msh"]);

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("\"left square\"", 1, 1.5)]
    [InlineData("\"LEFT Square\"", 1, 1.5)]
    [InlineData("7", 1, 1.5)]
    [InlineData("\"12\"", 1, 2.5)]
    [InlineData("\"both\"", 2, 2)]
    public void A_pixel_names_a_surface_by_name_or_number_and_the_rest_is_background(string region, int area, double x)
    {
        Study study = Read($"region = {region}");
        Assert.Equal(12, study.Domain.Shape.Measure, 1e-9);
        Assert.Equal(area, study.Pixels[0].Shape.Measure, 1e-9);
        Assert.InRange(study.Pixels[0].Shape.Centroid.DistanceTo(new Point(x, 1.5)), 0, 1e-9);
        Assert.Equal(area, study.Domain.Mesh.Cells.Where(t => t.Region == 1).Sum(study.Domain.Mesh.Measure), 1e-9);
    }

    [Theory]
    [InlineData("region = \"left sqare\"", "Did you mean \"left square\"?")]
    [InlineData("region = \"rim\"", "not a physical surface of the mesh. Choose from: plate, left square, 12, Both.")]
    [InlineData("region = 1", "touches the mesh's boundary near")]
    [InlineData("region = 7\n[[pixel]]\nconductivity = 2\nregion = 7", "it overlaps pixel \"1\" of line 3")]
    [InlineData("shape = \"disk\"", "shape does not go with the domain's own mesh")]
    [InlineData("", "region is missing")]
    public void A_region_that_cannot_be_a_pixel_is_refused_with_its_line(string pixel, string expected)
    {
        string refusal = Assert.Throws<InputException>(() => Read(pixel)).Message;
        Assert.Matches(@"study\.toml:[3-6]: pixel", refusal);
        Assert.Contains(expected, refusal);
    }

    [Fact]
    public void A_hole_is_an_insulator_and_gets_a_warning()
    {
        var annulus = new Sector(default, 0.3, 1, 0, 360);
        using (var file = new StreamWriter(folder["plate.msh"]))
            GmshWriter.Write(file, Mesher.Build(annulus, [new Disk(new Point(0.6, 0), 0.1)], 2000), ["spot"]);

        List<string> warnings = [];
        Shape domain = Read("region = \"spot\"\n[currents]\nfrequencies = 9", warnings.Add).Domain.Shape;

        Assert.Contains("has a hole at", Assert.Single(warnings));
        Assert.Equal(annulus.Area, domain.Measure, 0.01);
        Assert.False(domain.Contains(default));
    }

    [Fact]
    public void Currents_that_the_boundary_cannot_carry_get_a_warning()
    {
        List<string> warnings = [];
        Read("region = 7\n[currents]\nfrequencies = 2", warnings.Add);
        Read("region = 7\n[mesh]\ntolerance = 1e-3", warnings.Add);
        Read("region = 7", warnings.Add);

        Assert.Matches(@"study\.toml:2: .* too few for 100 currents", Assert.Single(warnings));
    }

    [Fact]
    public void The_study_that_a_run_writes_has_the_same_mesh_and_regions()
    {
        Study study = Read("region = 12\n[[pixel]]\nconductivity = 2\nregion = 7");
        StudyWriter.Write(folder.Root, study);
        Study again = StudyReader.Read(folder[StudyWriter.FileName]);
        Assert.Equal(study.Domain.Mesh.Nodes, again.Domain.Mesh.Nodes);
        Assert.Equal(study.Domain.Mesh.Cells, again.Domain.Mesh.Cells);
    }

    private Study Read(string pixel, Action<string> warn = null) => StudyReader.Read(
        folder.Write("study.toml", $"[domain]\nmesh = \"plate.msh\"\n[[pixel]]\nconductivity = 5\n{pixel}\n"), warn);
}
