using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Studies;
using static EitCluster.Tests.Forward.Bodies;
using static EitCluster.Tests.LinearAlgebra.RandomMatrices;

namespace EitCluster.Tests.Forward;

public class ExactSolutionTests
{
    [Theory]
    [InlineData(0.5, 10)]
    [InlineData(0.3, 0.2)]
    public void A_concentric_disk_has_the_diagonal_map_of_the_closed_form(double rho, double s)
    {
        var exact = Matrix.Create(18, 18, (i, j) =>
        {
            double t = i / 2 + 1, reflection = (1 - s) / (1 + s) * Math.Pow(rho, 2 * t);
            return i == j ? 2 * reflection / (t * (1 - reflection)) : 0;
        });
        Study study = Of((new Disk(default, rho), new ConstantLaw(s))) with { MeshNodes = 33_000 };

        AssertClose(exact, DiskInclusion.Map(default, rho, s, frequencies: 9), 1e-14);
        AssertClose(exact, study.Condensed().Map([s]), 5e-4);
    }

    [Fact]
    public void The_Mobius_series_reproduces_the_multipole_reference() => AssertClose(
        Repository.Reference("one-disk"),
        GaussRules.Mean(new UniformLaw(9, 11), 6, s => DiskInclusion.Map(Lesion.Center, Lesion.Radius, s, 50)),
        1e-12);

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e-6)]
    public void An_off_centre_disk_of_extreme_conductivity_follows_its_series(double s) => AssertClose(
        DiskInclusion.Map(Lesion.Center, Lesion.Radius, s, 50), CondensedExample("one-disk").Map([s]), 2e-3);

    [Fact]
    public void The_error_falls_as_the_square_of_the_mesh_width()
    {
        var disk = new Disk(new Point(-0.2, 0.45), 0.3);
        Matrix exact = DiskInclusion.Map(disk.Center, disk.Radius, 5, 9);
        double Error(int nodes) =>
            (Of((disk, new ConstantLaw(5))) with { MeshNodes = nodes }).Condensed().Map([5]).ErrorFrom(exact);

        // Sixteen times the nodes quarter h.
        Assert.InRange(Math.Log(Error(2_000) / Error(32_000), 4), 1.8, 2.3);
    }

    [Fact]
    public void The_background_map_of_the_unit_disk_is_one_over_the_frequency() => AssertClose(
        Matrix.Create(18, 18, (i, j) => i == j ? 1.0 / (i / 2 + 1) : 0),
        Mixed().Body().Background.Map,
        1e-15);

    [Theory]
    [InlineData(SolverKind.Full)]
    [InlineData(SolverKind.Condensed)]
    internal void A_body_without_an_anomaly_has_a_map_of_exactly_zero(SolverKind kind) =>
        Assert.Equal(0, Mixed().Model(kind).Map([1, 1, 1, 1]).FrobeniusNorm);

    // Λ maps currents to potentials, both orthonormal on the boundary, so it grows as length over conductivity.
    [Theory]
    [InlineData(false, 1024, 1)]
    [InlineData(false, 1.0 / 4096, 0.03)]
    [InlineData(true, 1.0 / 64, 1)]
    [InlineData(true, 1, 2500)]
    public void The_map_scales_as_length_over_conductivity(bool ellipse, double length, double conductivity)
    {
        Matrix Map(double r, double sigma)
        {
            Shape domain = ellipse ? new Ellipse(default, 1.3 * r, 0.9 * r, 20) : new Disk(default, r);
            Study study = Of((new Disk(r * Lesion.Center, r * Lesion.Radius), new ConstantLaw(4 * sigma)));
            return (study with { Domain = new Domain(domain, sigma) }).Condensed().Map([4 * sigma]);
        }

        AssertClose(length / conductivity * Map(1, 1), Map(length, conductivity), 1e-10);
    }
}
