using System.Buffers.Binary;
using System.Text;
using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Gmsh;

namespace EitCluster.Tests.Reading.Gmsh;

public class GmshReaderTests
{
    /// <summary>A unit square, with gaps in the numbering, an unused node and a clockwise triangle.</summary>
    private const string Square = """
        $MeshFormat
        2.2 0 8
        $EndMeshFormat
        $Nodes
        5
        40 0 1 0
        10 0 0 0
        99 7.5 7 3
        20 1 0 0
        30 1 1 0
        $EndNodes
        $Elements
        2
        5 2 2 1 1 10 20 30
        8 2 0 10 40 30
        $EndElements
        """;

    private const string Occ = "SetFactory(\"OpenCASCADE\"); Mesh.MeshSizeMax = 0.5;";

    public static TheoryData<string> Formats => ["text-2.2", "text-4.1", "binary-2.2", "binary-4.1"];

    public static string Sample(string name) =>
        Path.Combine(Repository.Root, "tests", "EitCluster.Tests", "Reading", "Gmsh", "Samples", name);

    [Theory]
    [MemberData(nameof(Formats))]
    public void Each_format_gives_the_plate_and_its_surfaces(string format) =>
        AssertIsThePlate(GmshReader.Read(Sample(format + ".msh")));

    [GmshTheory]
    [InlineData("-format msh22 -save_parametric")]
    [InlineData("-format msh22 -bin -save_parametric")]
    [InlineData("-format msh41 -save_parametric -save_all")]
    [InlineData("-format msh41 -bin -save_parametric")]
    [InlineData("-format msh22 -part 3")]
    [InlineData("-format msh41 -part 3")]
    [InlineData("-format msh41 -bin -part 3 -part_ghosts")]
    public async Task Parametric_and_partitioned_files_give_the_same(string options)
    {
        using var folder = new ScratchFolder();
        string path = await GmshProgram.Mesh(folder, File.ReadAllText(Sample("plate.geo")), "-2 " + options);
        AssertIsThePlate(GmshReader.Read(path));
    }

    [Theory]
    [InlineData("text-2.2")]
    [InlineData("text-4.1")]
    public void A_text_file_may_have_been_through_an_editor_or_a_script(string format)
    {
        string text = File.ReadAllText(Sample(format + ".msh"));
        const string Comments = "$Comments\n$Nodes are below\n$EndComments\n";
        string[] forms =
        [
            text.Replace("\n", "\r\n"), text.Replace('\n', '\r'), text.Replace("\n", " \n\n"), text.TrimEnd(),
            text.Replace(" 0", "\t0"), text.Replace(" 2 ", " 2.000e+00 "), text.Replace('.', ','),
            text.Replace("Nodes", "NODES"), Comments + text + Comments, text + "\u001A",
        ];
        Assert.All(forms, form => AssertIsThePlate(Read(form)));
        Assert.All(new[] { Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode }, encoding =>
            AssertIsThePlate(GmshReader.Read([.. encoding.Preamble, .. encoding.GetBytes(text)], "body.msh")));
    }

    [Fact]
    public void Numbering_may_have_gaps_and_nodes_may_be_unused()
    {
        Mesh mesh = Read(Square).Mesh;
        Assert.Equal([new Point(0, 0), new Point(1, 0), new Point(1, 1), new Point(0, 1)], mesh.Nodes);
        Assert.Equal([new Simplex(0, 1, 2), new Simplex(0, 2, 3)], mesh.Cells);
    }

    [Fact]
    public void A_binary_file_may_be_big_endian()
    {
        static byte[] Ints(params int[] values) =>
            [.. values.SelectMany(value => BitConverter.GetBytes(BinaryPrimitives.ReverseEndianness(value)))];
        static byte[] Node(int tag, double x, double y) =>
            [.. Ints(tag), .. new[] { x, y, 0 }.SelectMany(c => Enumerable.Reverse(BitConverter.GetBytes(c)))];

        byte[] file =
        [
            .. "$MeshFormat\n2.2 1 8\n"u8, .. Ints(1), .. "\n$EndMeshFormat\n$Nodes\n3\n"u8,
            .. Node(1, 0, 0), .. Node(2, 3, 0), .. Node(3, 0, 0.25),
            .. "\n$EndNodes\n$Elements\n1\n"u8, .. Ints(2, 1, 0, 1, 1, 2, 3), .. "\n$EndElements\n"u8,
        ];
        Assert.Equal([new(0, 0), new(3, 0), new(0, 0.25)], GmshReader.Read(file, "body.msh").Mesh.Nodes);
    }

    [Fact]
    public void What_a_run_writes_is_read_back_exactly()
    {
        Mesh mesh = Mesher.Build(Disk.Unit, [new Disk(new Point(0.3, 0.1), 0.3)], 500);
        using var text = new StringWriter();
        GmshWriter.Write(text, mesh, ["läsion"]);

        (Mesh read, (GmshGroup[] surfaces, _, _), _) = Read(text.ToString());

        Assert.Equal(mesh.Nodes, read.Nodes);
        Assert.Equal(["background", "läsion"], surfaces.Select(surface => surface.Name));
        Assert.Equal(
            mesh.Cells.Where(t => t.Region == 1).Select(t => t.A + t.B + t.C),
            surfaces[1].Members.Select(i => read.Cells[i]).Select(t => t.A + t.B + t.C));
    }

    [Theory]
    [InlineData("$MeshFormat\n", "Point(1) = {0, 0, 0};\n", "body.msh:1: this is not a Gmsh mesh")]
    [InlineData(Square, "", "the file is empty")]
    [InlineData("2.2 0 8", "4 0 8", "body.msh:2: this is Gmsh's format 4.0")]
    [InlineData("20 1 0 0", "20 1 O 0", "body.msh:9: a number is expected, and \"O\" is not one")]
    [InlineData("20 1 0 0", "10 1 0 0", "body.msh:9: two nodes have the number 10")]
    [InlineData("20 1 0 0", "20 NaN 0 0", "node 20 is at (NaN, 0)")]
    [InlineData("20 1 0 0", "20 0.5 0.5 0", "triangle 5 near (0, 0) has no area")]
    [InlineData("20 1 0 0", "20 0.2 0.7 0", "triangles overlap near")]
    [InlineData("20 1 0 0", "20 1 0 0.5", "this is a 3-D mesh: z runs from 0 to 0.5")]
    [InlineData("10 20 30", "10 21 30", "triangle 5 has node 21")]
    [InlineData("$Nodes\n5", "$Nodes\n4", "body.msh:10: $EndNodes is expected")]
    [InlineData("$Nodes\n5", "$Nodes\n2000000000", "nodes are past the limit of 5,000,000")]
    [InlineData("$Elements\n2", "$Elements\n2000000000", "the rest of the file cannot hold them")]
    [InlineData(" 30\n$EndElements", "", "the file ends too soon")]
    public void A_faulty_file_is_refused_with_the_place_and_the_cause(string sound, string faulty, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(Square.Replace(sound, faulty))).Message);

    [GmshTheory]
    [InlineData("Disk(1) = {0, 0, 0, 1}; Mesh.SecondOrderIncomplete = 1;", "-2 -order 3 -bin", "incomplete")]
    [InlineData("Disk(1) = {0, 0, 0, 1}; Recombine Surface{1};", "-2 -bin -format msh22", "quadrilaterals")]
    [InlineData("Box(1) = {0, 0, 0, 1, 1, 1};", "-2", "3-D mesh: z runs")]
    [InlineData("Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.3};", "-2", "disconnected")]
    [InlineData("Disk(1) = {0, 0, 0, 1}; Physical Curve(1) = {1};", "-2", "no triangles")]
    [InlineData("Disk(1) = {0, 0, 0, 1};", "-2 -format msh1", "format 1")]
    public async Task A_mesh_of_another_kind_is_refused_by_name(string script, string options, string expected)
    {
        using var folder = new ScratchFolder();
        string path = await GmshProgram.Mesh(folder, Occ + script, options);
        Assert.Contains(expected, Assert.Throws<InputException>(() => GmshReader.Read(path)).Message);
    }

    [Fact]
    public void A_crack_is_found()
    {
        // A fan round the origin whose last spoke is a copy of its first.
        Point[] nodes = [default, new(1, 0), new(-1, 1), new(-1, -1), new(1, 0)];
        var fan = new Mesh(nodes, [new(0, 1, 2), new(0, 2, 3), new(0, 3, 4)]);
        Assert.Contains("crack near (1, 0)", Conformity.FindFault(fan));
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void Mutated_files_end_in_a_result_or_a_clear_error(string format) => Mutations.EndInResultOrClearError(
        File.ReadAllBytes(Sample(format + ".msh")), 3000, "body.msh", bytes =>
        {
            Mesh mesh = GmshReader.Read(bytes, "body.msh").Mesh;
            Assert.Equal(1, mesh.Outlines()[0].Area / mesh.Cells.Sum(mesh.Measure), 1e-3);
        });

    private static GmshMesh Read(string text) => GmshReader.Read(Encoding.UTF8.GetBytes(text), "body.msh");

    private static void AssertIsThePlate(GmshMesh plate)
    {
        Mesh mesh = plate.Mesh;
        Assert.Equal(12, mesh.Cells.Sum(mesh.Measure), 1e-9);
        Assert.Equal(
            [(1, "plate", 10, 2), (7, "left square", 1, 1.5), (12, "12", 1, 2.5), (20, "Both", 2, 2)],
            plate.Regions.All.Select(surface =>
            {
                Simplex[] own = [.. surface.Members.Select(t => mesh.Cells[t])];
                double area = own.Sum(mesh.Measure), x = own.Sum(t => mesh.Measure(t) * mesh.Centroid(t).X) / area;
                return (surface.Tag, surface.Name, Math.Round(area, 9), Math.Round(x, 9));
            }));
    }
}
