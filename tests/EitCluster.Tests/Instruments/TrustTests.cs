using EitCluster.Fitting;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Instruments;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.StudyFiles;
using EitCluster.Solids;
using EitCluster.Studies;
using EitCluster.Tests.Reading.Gmsh;

namespace EitCluster.Tests.Instruments;

/// <summary>Tanks that are not the plain one: each gives the right answer, or says why it cannot.</summary>
public class TrustTests
{
    private static readonly SimulatedTank Good = SimulatedTank.Adjacent(16) with { Flaws = 0.2, Noise = 1e-4 };
    private static readonly Target Rod = new(new Disk(new Point(-0.3, -0.4), 0.18), 1e-4);
    private static readonly Target Block = new(new Disk(new Point(0.35, 0.25), 0.45), 0.1);

    [Fact]
    public void A_backgrounds_conductivity_is_fitted_to_the_reference()
    {
        Measurements measured = Good.Measure([Rod], seed: 1, Block);

        var tank = TankData.Prepare(measured with
        {
            Body = measured.Body with { Backgrounds = [new KnownBackground("block", Block.Shape, 1)], Unknown = [0] },
        });

        Assert.InRange(Assert.Single(tank.Backgrounds).Ratio, 0.07, 0.14);
        Assert.Empty(tank.Warnings);
        AssertFindsRod(tank);
    }

    [Fact]
    public void A_reference_that_is_not_uniform_is_estimated()
    {
        var tank = TankData.Prepare(Good.Measure([Rod], seed: 1, Block));

        Assert.Equal("estimated", tank.ReferenceKind);
        Assert.Contains("[[background]]", Assert.Single(tank.Warnings));
        AssertFindsRod(tank);
    }

    [Fact]
    public void An_oval_tank_is_no_error_once_it_is_described()
    {
        var oval = new Ellipse(default, 1.25, 0.8, 0);
        Measurements measured = (Good with { Wall = oval }).Measure([Rod], seed: 2);

        var tank = TankData.Prepare(measured with { Body = measured.Body with { Domain = new Domain(oval) } });

        Assert.Empty(tank.Warnings);
        AssertFindsRod(tank);
    }

    [GmshFact]
    public void A_deep_tank_that_is_described_as_flat_gives_its_depth()
    {
        var cylinder = new Prism(Disk.Unit, 0, 2);
        Measurements flat = Good.Measure([], seed: 3);
        Point[] ring = [.. flat.Body.Electrodes.Centers(Disk.Unit).Select(place => place with { Z = 1 })];
        var deep = EmptyTank.Nominal(
            new BodyParts(new Domain(cylinder), [], [], new PatchElectrodes(ring, new Plate(0.12), 0)));
        var protocol = MeasurementProtocol.Ring(16, 0, 0);

        (double height, double left) = TankDepth.Of(EmptyTank.Nominal(flat.Body), protocol, protocol.Measure(deep.Map));

        Assert.InRange(height, 1.6, 3);
        Assert.InRange(left, 0, 0.03);
    }

    [Fact]
    public void A_change_that_no_inclusion_explains_is_not_called_nothing()
    {
        Measurements level = Good.Measure([], seed: 4), tilted = (Good with { Tilt = 0.3 }).Measure([], seed: 4);

        var tank = TankData.Prepare(level with { Frames = tilted.Frames });
        Image<double> image = tank.Linearised(new ImageGrid(Disk.Unit, 10));

        Assert.True(tank.Verdict is not null || tank.Fit().Found.Count > 0);
        Assert.InRange(image[57] - image[52], 0.15, 0.45);
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(10)]
    public void Wide_electrodes_short_the_field_of_a_disk_beside_them(double ratio)
    {
        var disk = new Disk(new Point(0.62, 0.2), 0.25);
        BodyParts clad = SimulatedTank.Round(1, Enumerable.Range(0, 8).Select(l => 45.0 * l), width: 40);
        var empty = EmptyTank.Nominal(clad with { Backgrounds = [new KnownBackground("disk", disk, 1)] });
        Matrix exact = empty.With(1, [.. empty.Plan.Layers.Select(layer => layer == 1 ? ratio : 1)], empty.Contacts)
            .Background.Map - empty.Background.Map;

        Medium medium = new EmptyBody(empty.Background).Halved();
        var inclusion = Inclusion.Round(2, disk.Center, disk.Radius, ratio > 1 ? 1 - 1 / ratio : ratio - 1);
        Matrix modelled =
            Packed.Unpack(medium.Solve(new Phantom([inclusion], medium).Contrasts).Difference, exact.Rows);

        // A wall that insulates throughout is wrong by 10%.
        Assert.InRange((modelled - exact).FrobeniusNorm / exact.FrobeniusNorm, 0, 0.02);
    }

    [Fact]
    public void The_readings_own_noise_is_measured()
    {
        var tank = TankData.Prepare((Good with { Flaws = 0, Noise = 1e-3 }).Measure([], seed: 5));

        Assert.InRange(tank.ReadingNoise, 0.75e-3, 1.3e-3);
        Assert.Null(tank.Verdict);
    }

    [Theory]
    [InlineData(7, 7, true)]
    [InlineData(7, 0, false)]
    [InlineData(0, 0, false)]
    public void Opposite_pairs_alone_cannot_tell_an_object_from_its_mirror_image(
        int skip, int measureSkip, bool blind) =>
        Assert.Equal(blind, TankDoubts.CannotTellSides(MeasurementProtocol.Ring(16, skip, measureSkip)));

    private static void AssertFindsRod(TankData tank)
    {
        FoundInclusion found = Assert.Single(tank.Fit().Found);
        Assert.InRange(found.Outline.Centroid.DistanceTo(Rod.Shape.Centroid), 0, 0.08);
        Assert.True(tank.EvidenceAt(Rod.Shape.Centroid, conducts: false) > InclusionProof.SpecksEvidence);
        Assert.Null(tank.Verdict);
    }
}
