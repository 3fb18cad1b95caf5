using EitCluster.Adaptivity;
using EitCluster.Coordinator.Runs;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Simplices;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using Xunit.Abstractions;
using static EitCluster.Tests.Forward.Bodies;

namespace EitCluster.Tests.Adaptivity;

public class AdaptationTests(ITestOutputHelper output)
{
    private static readonly Dictionary<string, (Shape Shape, double Conductivity)[]> Layouts = new()
    {
        ["a thin gap"] = [(new Disk(new(-0.2005, 0), 0.2), 1e4), (new Disk(new(0.2005, 0), 0.2), 1e4)],
        ["a corner near the wall"] = [(new Rectangle(new(0.3, 0.3), new(0.63, 0.63)), 50)],
        ["a sharp wedge"] = [(new Polygon([new(-0.5, 0), new(0.5, -0.02), new(0.5, 0.03)]), 1e3)],
        ["corner to corner"] =
            [(new Rectangle(new(-0.3, -0.3), default), 6), (new Rectangle(default, new(0.3, 0.3)), 6)],
        ["a thin shell"] = [(new Sector(new(0.1, 0), 0.4, 0.401, 0, 360), 0.005)],
        ["a pixel in a pixel"] = [(new Ellipse(default, 0.5, 0.2, 30), 3), (new Sector(default, 0, 0.2, 0, 250), 0.1)],
    };

    public static TheoryData<string> Names => [.. Layouts.Keys];

    [Theory]
    [InlineData(0.4, 0.25, 1e-3, 1e-3)]
    [InlineData(0.795, 0.2, 1e-4, 1e-6)]
    [InlineData(0.7995, 0.2, 1e4, 1e-6)]
    [InlineData(0.3, 0.001, 5, 1e-7)]
    public void A_disk_meets_any_tolerance_against_its_series(
        double distance, double radius, double s, double tolerance)
    {
        var disk = new Disk(distance * Point.AtDegrees(33), radius);
        Study study = Of((disk, new ConstantLaw(s))) with { MeshTolerance = tolerance, Frequencies = 30 };
        (Matrix map, double stated) = Solve(study);

        AssertHonest(map.ErrorFrom(DiskInclusion.Map(disk.Center, radius, s, 30)), stated, tolerance);
    }

    /// <summary>
    /// In the plane, Λ(1/σ) = (DᵀΛ(σ)D)⁻¹, where D differentiates along the boundary. Finite elements make both maps
    /// too small, so the gap between the two sides is the sum of their errors.
    /// </summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void Hard_layouts_meet_the_tolerance_against_their_duals(string name)
    {
        const int currents = 100;
        (Matrix Map, double Stated) Solved(int power) => Solve(
            Of([.. Layouts[name].Select(
                pixel => (pixel.Shape, (Law)new ConstantLaw(Math.Pow(pixel.Conductivity, power))))])
                with
            { MeshTolerance = 1e-5, Frequencies = currents / 2 });
        ((Matrix map, double stated), (Matrix inverse, double statedInverse)) = (Solved(1), Solved(-1));

        // Near the wall, the currents beyond the hundredth matter to the finest of these, but not to the first twenty.
        Matrix background = MatrixForms.Diagonal([.. Enumerable.Range(0, currents).Select(i => 1.0 / (i / 2 + 1))]);
        Matrix d = Matrix.Create(currents, currents, (i, j) => i / 2 == j / 2 ? (i - j) * (i / 2 + 1) : 0);
        Matrix dual = DenseCholesky.Factor(d.TransposeTimes((background + map) * d)).Inverse(currents) - background;
        double allowed = stated * map.FrobeniusNorm + statedInverse * inverse.FrobeniusNorm;

        Assert.InRange(Math.Max(stated, statedInverse), 0, 1e-5);
        Assert.InRange((dual - inverse).Slice(..20, ..20).FrobeniusNorm, 0, 3 * allowed);
    }

    [Fact]
    public void Three_disks_reach_nine_digits()
    {
        var meshed = MeshedStudy.Of(Example("three-disks") with { MeshTolerance = 1e-9 });
        CondensedModel model = Condensation.Of(meshed.Body, meshed.Conductivity);
        Quadrature rule = Quadrature.Gauss(1, 12);
        (double[] Cells, double Weight)[] nodes =
        [
            .. from k in Enumerable.Range(0, 12 * 12 * 12)
               let steps = new[] { k % 12, k / 12 % 12, k / 144 }
               select (Array.ConvertAll(steps, i => 0.5 + 3 * rule.Points[i].X),
                   steps.Aggregate(1.0, (w, i) => w * rule.Weights[i])),
        ];
        Matrix mean =
            model.Maps([.. nodes.Select(node => node.Cells)]).Zip(nodes, (map, node) => node.Weight * map).Sum();

        AssertHonest(mean.ErrorFrom(Repository.Reference("three-disks")), meshed.Error.Norm / mean.FrobeniusNorm, 1e-9);
    }

    [Theory]
    [InlineData(3_000, 1)]
    [InlineData(12_000, 1)]
    [InlineData(500, 3)]
    public void The_error_of_a_given_size_is_estimated_within_a_factor_of_two(int nodes, int order)
    {
        (Matrix map, double stated) =
            Solve(Of((Lesion, new ConstantLaw(5))) with { MeshNodes = nodes, MeshOrder = order });

        Assert.InRange(stated / map.ErrorFrom(DiskInclusion.Map(Lesion.Center, Lesion.Radius, 5, 9)), 0.5, 2);
    }

    /// <summary>
    /// Kellogg's checkerboard has γ = (4/π) arctan √(σ₁/σ₂), and a corner of the boundary has π/angle.
    /// </summary>
    [Theory]
    [InlineData(1.5)]
    [InlineData(9)]
    [InlineData(400)]
    public void Exponents_are_those_of_the_closed_forms(double contrast)
    {
        static Singularity At(bool isOpen, params double[] angles) =>
            new(new Ridge([0], [.. angles.Select(a => new Wedge(a * Math.PI, 0, 0))], isOpen, false), [1], [[]], [[]]);

        Assert.Equal(4 / Math.PI * Math.Atan(1 / Math.Sqrt(contrast)),
            At(false, 0.5, 0.5, 0.5, 0.5).Exponent([1, contrast, 1, contrast]), 0.01);
        Assert.Equal(2.0 / 3, At(true, 1.5).Exponent([contrast]), 0.01);
    }

    private static (Matrix Map, double Stated) Solve(Study study)
    {
        var meshed = MeshedStudy.Of(study);
        var full = FullModel.Of(meshed.Body, meshed.Conductivity);
        Matrix map = full.Map(meshed.Conductivity.Means());
        return (map, (meshed.Error ?? MeshDesign.ErrorOf(meshed.Body, meshed.Laws, full)).Norm / map.FrobeniusNorm);
    }

    private void AssertHonest(double actual, double stated, double tolerance)
    {
        output.WriteLine($"true {actual:0.0e0}, stated {stated:0.0e0}");
        Assert.InRange(actual, 0, Math.Min(tolerance, 3 * stated));
        Assert.InRange(stated, 0, tolerance);
    }
}
