using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Gmsh;
using EitCluster.Reading.StudyFiles;
using EitCluster.Simplices;
using EitCluster.Solids;
using EitCluster.Studies;
using EitCluster.Tests.SolidMeshing;

namespace EitCluster.Tests.Reading.Gmsh;

/// <summary>Users' meshes of higher order, and in three dimensions.</summary>
public sealed class CurvedMeshTests : IDisposable
{
    /// <summary>The unit cube in six tetrahedra round its diagonal.</summary>
    private const string Cube = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $Nodes
        10
        1 0 0 0
        2 1 0 0
        3 0 1 0
        4 1 1 0
        5 0 0 1
        6 1 0 1
        7 0 1 1
        8 1 1 1
        9 3 3 3
        10 2 1 1
        $EndNodes
        $Elements
        6
        11 4 2 1 1 1 2 4 8
        12 4 2 1 1 1 4 3 8
        13 4 2 1 1 1 3 7 8
        14 4 2 1 1 1 7 5 8
        15 4 2 1 1 1 5 6 8
        16 4 2 1 1 1 6 2 8
        $EndElements
        """;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    // Were a node out of place in the list, a cell of the box would be curved, and the round body's measure wrong.
    [GmshTheory]
    [InlineData(2, 2, "msh22", 1e-3)]
    [InlineData(2, 3, "msh41", 1e-4)]
    [InlineData(2, 6, "msh41 -bin", 1e-9)]
    [InlineData(3, 2, "msh22 -bin", 2e-3)]
    [InlineData(3, 4, "msh41", 1e-4)]
    [InlineData(3, 6, "msh22", 1e-4)]
    public async Task Curved_elements_follow_a_round_body_and_leave_a_box_straight(
        int dimension, int order, string format, double error)
    {
        string script = dimension == 2
            ? "Disk(1) = {0, 0, 0, 1}; Rectangle(2) = {-0.2, -0.2, 0, 0.5, 0.4}; BooleanFragments{ "
                + "Surface{:}; Delete; }{}"
            : "Sphere(1) = {0, 0, 0, 1}; Box(2) = {-0.2, -0.2, 0, 0.5, 0.4, 0.3}; BooleanFragments{ "
                + "Volume{:}; Delete; }{}";
        await GmshProgram.Mesh(
            folder, $"SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMax = 0.5; {script}",
                $"-{dimension} -order {order} -format {format}");

        // There are no physical groups, so a number names an elementary entity.
        Study study = Read("[[pixel]]\nregion = 2\nconductivity = 2");

        Mesh mesh = study.Domain.Mesh;
        Assert.Equal(order, study.GivenOrder);
        Assert.Equal(1, mesh.Volume(_ => true) / (dimension == 2 ? Math.PI : 4 * Math.PI / 3), error);
        Assert.Equal(dimension == 2 ? 0.2 : 0.06, study.Pixels[0].Shape.Measure, 1e-12);
        Assert.DoesNotContain(mesh.Cells.Index(), cell => cell.Item.Region == 1 && mesh.IsCurved(cell.Index));
        Assert.Equal(0.1, study.Domain.Shape.DistanceToOutline(new Point(0.54, 0.72)), 2e-3);
    }

    [Theory]
    [InlineData("1 3 7 8", "3 1 7 8", "tetrahedron 13 near (0.25, 0.75, 0.5) is inverted")]
    [InlineData("7 0 1 1", "7 0 1 0", "tetrahedron 13 near (0, 0, 0) has no volume")]
    [InlineData("1 6 2 8", "8 4 9 10", "from tetrahedron 16 at (1.75, 1.5, 1.25) to")]
    [InlineData("1 6 2 8", "1 2 4 6", "tetrahedra overlap near")]
    [InlineData("1 6 2 8", "1 6 2 18", "tetrahedron 16 has node 18")]
    [InlineData("16 4 2 1 1 1 6 2 8", "16 5 2 1 1 1 2 4 3 5 6 8 7", "hexahedra")]
    public void A_faulty_element_is_refused_with_its_number_and_place(string sound, string faulty, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Parse(Cube.Replace(sound, faulty))).Message);

    [Fact]
    public void A_file_may_be_gzipped()
    {
        using (var packed = new GZipStream(File.Create(folder["body.msh.gz"]), CompressionLevel.Fastest))
            packed.Write(Encoding.UTF8.GetBytes(Cube));
        Assert.Equal(Parse(Cube).Cells, GmshReader.Read(folder["body.msh.gz"]).Mesh.Cells);
    }

    [Fact]
    public void A_mirrored_mesh_is_turned_right_side_out()
    {
        Mesh mesh = Parse(Regex.Replace(Cube, @"(?m)^(\d) 1 ", "$1 -1 "));
        Assert.All(mesh.Cells, cell => Assert.Equal(1 / 6.0, mesh.Measure(cell), 1e-15));
    }

    [Fact]
    public void An_element_that_its_curving_turns_inside_out_is_refused()
    {
        var element = LagrangeElement.Of(3, 2);
        var bends = new Point[element.Count];
        bends[4] = new Point(0, 0.4, 0.4);
        var mesh = new Mesh([default, Point.Along(0), Point.Along(1), Point.Along(2)], [new Simplex(0, 1, 2, 3)]);
        using var text = new StringWriter();
        GmshWriter.WriteWhole(text, mesh with { Curving = new Curving(element, [bends]) }, [], []);

        Assert.Matches(
            "tetrahedron 1 near .* its curving", Assert.Throws<InputException>(() => Parse($"{text}")).Message);
    }

    [Fact]
    public void Mutated_files_end_in_a_result_or_a_clear_error() => Mutations.EndInResultOrClearError(
        Encoding.UTF8.GetBytes(Cube), 2000, "body.msh", bytes =>
            SolidFacts.AssertSound(GmshReader.Read(bytes, "body.msh").Mesh));

    [GmshFact]
    public async Task A_run_keeps_the_curving_the_backgrounds_and_the_electrodes()
    {
        await GmshProgram.Mesh(folder, """
            SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.5; Mesh.MeshSizeFromCurvature = 10;
            Box(1) = {-1, -1, -1, 2, 2, 2}; Sphere(2) = {0, 0, 0, 0.7}; Box(3) = {-0.3, -0.3, -0.3, 0.6, 0.6, 0.6};
            Box(4) = {-0.1, -0.1, -0.1, 0.2, 0.2, 0.2};
            BooleanFragments{ Volume{:}; Delete; }{}
            core[] = Volume In BoundingBox{-0.2, -0.2, -0.2, 0.2, 0.2, 0.2};
            lesion[] = Volume In BoundingBox{-0.4, -0.4, -0.4, 0.4, 0.4, 0.4};
            lung[] = Volume In BoundingBox{-0.9, -0.9, -0.9, 0.9, 0.9, 0.9}; lung[] -= lesion[];
            Physical Volume("all") = Volume{:}; Physical Volume("lung") = lung[];
            Physical Volume("lesion") = lesion[]; Physical Volume("core") = core[];
            Physical Surface("top") = Surface In BoundingBox{-2, -2, 0.9, 2, 2, 2};
            Physical Surface("left") = Surface In BoundingBox{-2, -2, -2, -0.9, 2, 2};
            """, "-3 -order 2");
        List<string> warnings = [];
        Study study = Read("""
            electrodes.regions = ["Top", "left"]
            background = [{ region = "lung", conductivity = 0.3 }]
            pixel = [{ region = "core", conductivity = 2 }, { region = "lesion", conductivity = 3 }]
            """, warnings.Add);
        StudyWriter.Write(folder.Root, study);
        (Mesh mesh, Mesh again) = (study.Domain.Mesh, StudyReader.Read(folder[StudyWriter.FileName]).Domain.Mesh);

        Assert.Contains("\"Top\" and \"left\" touch", Assert.Single(warnings));
        Assert.Equal([0.008, 0.208], study.Pixels.Select(pixel => Math.Round(pixel.Shape.Measure, 9)));
        Assert.All(mesh.Cells.Where(cell => cell.Region > 0), cell => Assert.Equal(1, cell.Layer));
        Assert.Equal(new Ball(default, 0.7).Measure, study.Backgrounds[0].Shape.Measure, 0.01);
        Assert.Equal([4, 4], mesh.ContactAreas().Select(area => Math.Round(area, 9)));
        Assert.InRange(study.Electrodes.Centers(study.Domain.Shape)[1].DistanceTo(new Point(-1, 0, 0)), 0, 1e-9);
        Assert.True(study.Pixels[1].Shape.Contains(new Point(0.2, 0, 0)));
        Assert.False(study.Pixels[1].Shape.Contains(default));
        Assert.Equal(mesh.Nodes, again.Nodes);
        Assert.Equal(mesh.Cells, again.Cells);
        Assert.Equal(mesh.Contacts, again.Contacts);
        Assert.Equal(mesh.Curving.Bends, again.Curving.Bends);
    }

    private static Mesh Parse(string text) => GmshReader.Read(Encoding.UTF8.GetBytes(text), "body.msh").Mesh;

    private Study Read(string rest, Action<string> warn = null) =>
        StudyReader.Read(folder.Write("study.toml", $"domain.mesh = 'body.msh'\n{rest}\n"), warn);
}
