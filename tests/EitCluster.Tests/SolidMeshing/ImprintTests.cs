using System.Text;
using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Gmsh;
using EitCluster.SolidMeshing;
using EitCluster.Solids;

namespace EitCluster.Tests.SolidMeshing;

/// <summary>Electrodes on a mesh that was made without them.</summary>
public class ImprintTests
{
    private static readonly Mesh Ball = GmshReader.Read(Path.Combine(Repository.Root, "examples", "own-mesh.msh")).Mesh;

    /// <summary>The unit cube in six tetrahedra round its diagonal.</summary>
    private static readonly Mesh Cube = new(
        [.. Enumerable.Range(0, 8).Select(k => new Point(k % 2, k / 2 % 2, k / 4))],
        [new(0, 1, 3, 7), new(0, 3, 2, 7), new(0, 2, 6, 7), new(0, 6, 4, 7), new(0, 4, 5, 7), new(0, 5, 1, 7)]);

    [Theory]
    [InlineData(0.5, 1, 1.0, 1, 1e-12)]
    [InlineData(0.43, 0.31, 0.17, 0.31 * 0.17, 0.01)]
    [InlineData(0.43, 0.3, null, 0.0225 * Math.PI, 0.005)]
    [InlineData(0.43, 0.002, null, 1e-6 * Math.PI, 0.005)]
    public void On_a_cube_they_have_their_area(double y, double width, double? height, double area, double error) =>
        AssertImprinted(Cube, [new(0, y, 0.5), new(1, y, 0.5)], new Plate(width, height), area, error);

    [Fact]
    public void On_a_curved_mesh_they_do_too() =>
        AssertImprinted(Ball, [new(0.6, 0, 0.8), new(0, -1, 0)], new Plate(0.3), 0.0225 * Math.PI, 0.005);

    private static void AssertImprinted(Mesh mesh, Point[] places, Plate plate, double area, double error)
    {
        Shape body = MeshSolid.Parts(mesh, mesh.Twins(), _ => 0)[0];
        Patch[] patches = new PatchElectrodes(places, plate, 1).Patches(body);

        Mesh imprinted = Imprint.On(mesh, [.. patches.Cast<ProjectedPatch>()]);

        SolidFacts.AssertSound(imprinted);
        Assert.Equal(body.Measure, imprinted.Volume(_ => true), 1e-9);
        Assert.Equal([1, 1], imprinted.ContactAreas().Select(found => found / area), (a, b) => Math.Abs(a - b) < error);
        using var copy = new StringWriter();
        GmshWriter.WriteWhole(copy, imprinted, [], []);
        Assert.Equal(
            imprinted.Curving?.Bends, GmshReader.Read(Encoding.UTF8.GetBytes($"{copy}"), "copy").Mesh.Curving?.Bends);
        var electrodes = new MeshElectrodes(imprinted, 1);
        Assert.Equal(places, electrodes.Centers(body), (a, b) => a.DistanceTo(b) < plate.Width / 30);
        Assert.All(electrodes.Traces(body), trace => Assert.Equal(trace[0], trace[^1]));
    }
}
