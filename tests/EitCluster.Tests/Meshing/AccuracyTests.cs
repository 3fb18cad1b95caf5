using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using Xunit.Abstractions;

namespace EitCluster.Tests.Meshing;

/// <summary>The mesh error of L on layouts unlike the examples.</summary>
public class AccuracyTests(ITestOutputHelper output)
{
    private const int Frequencies = 50, Currents = 2 * Frequencies;

    private static readonly Dictionary<string, (FlatShape Shape, double Conductivity)[]> Layouts = new()
    {
        ["square"] = [(Block(-0.2, 0.1, 0.25, 0.25), 100)],
        ["triangle"] = [(new Polygon([new(-0.4, -0.3), new(0.5, -0.1), new(-0.2, 0.3)]), 20)],
        ["thin bar"] = [(Block(-0.5, 0.2, 1, 0.05), 50)],
        ["T-junction"] = [(Block(-0.4, 0, 0.8, 0.2), 10), (Block(-0.1, -0.4, 0.2, 0.4), 2)],
        ["corner to corner"] = [(Block(-0.3, -0.3, 0.3, 0.3), 3), (Block(0, 0, 0.3, 0.3), 3)],
    };

    public static TheoryData<string> Names => [.. Layouts.Keys];

    [Theory]
    [InlineData(0.3, 0.02)]
    [InlineData(0.5, 0.1)]
    [InlineData(0.4, 0.25)]
    [InlineData(0.5, 0.45)]
    [InlineData(0.93, 0.05)]
    public void Any_disk_of_any_conductivity_follows_its_series(double distance, double radius)
    {
        var disk = new Disk(distance * Point.AtDegrees(33), radius);
        CondensedModel model = Model([disk], 33_000);
        double Error(double s) => model.Map([s]).ErrorFrom(DiskInclusion.Map(disk.Center, radius, s, Frequencies));
        double[] errors = [Error(1e-6), Error(0.1), Error(10), Error(1e6)];
        output.WriteLine(string.Join(" ", errors.Select(error => $"{error:0.0e0}")));
        Assert.InRange(errors[..2].Max(), 0, 1e-3);
        Assert.InRange(errors[2..].Max(), 0, 4e-4);
    }

    /// <summary>
    /// In the plane, Λ(1/σ) = (DᵀΛ(σ)D)⁻¹, where D differentiates along the boundary. Finite elements make both maps
    /// too small, so the true Λ(1/σ) lies between the two sides, and their gap bounds the error of each.
    /// </summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void At_corners_too_the_error_is_small_and_falls_as_the_square_of_the_mesh_width(string name)
    {
        Matrix background = Matrix.Create(Currents, Currents, (i, j) => i == j ? 1.0 / (i / 2 + 1) : 0);
        Matrix d = Matrix.Create(Currents, Currents, (i, j) => i / 2 == j / 2 ? (i - j) * (i / 2 + 1) : 0);
        double[] sigma = [.. Layouts[name].Select(pixel => pixel.Conductivity)];
        double Gap(int nodes)
        {
            Matrix[] maps = Model([.. Layouts[name].Select(pixel => pixel.Shape)], nodes)
                .Maps(sigma, Array.ConvertAll(sigma, s => 1 / s));
            var dual = DenseCholesky.Factor(d.TransposeTimes((background + maps[0]) * d));
            return maps[1].ErrorFrom(dual.Solve(Matrix.Identity(Currents)) - background);
        }

        // Sixteen times the nodes quarter h.
        double fine = Gap(33_000), order = Math.Log(Gap(33_000 / 16) / fine, 4);
        output.WriteLine($"{fine:0.0e0}, order {order:F2}");
        Assert.InRange(fine, 0, 1e-3);
        Assert.InRange(order, 1.7, 2.3);
    }

    private static Rectangle Block(double left, double bottom, double width, double height) =>
        new(new Point(left, bottom), new Point(left + width, bottom + height));

    private static CondensedModel Model(FlatShape[] shapes, int nodes) =>
        new Study("test", [.. shapes.Select(shape => new Pixel("", shape, new ConstantLaw(1)))]) { MeshNodes = nodes }
            .Condensed();
}
