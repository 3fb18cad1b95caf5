using EitCluster.Detection;
using EitCluster.Forward;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Instruments;
using EitCluster.LinearAlgebra;
using EitCluster.Studies;
using static EitCluster.Tests.Detection.Phantoms;

namespace EitCluster.Tests.Instruments;

public class TankDataTests
{
    private static readonly Target[] Pair = [new(Round(0.4, 0.3, 0.22), 1e3), new(Round(-0.35, -0.3, 0.27), 1e-4)];
    private static readonly SimulatedTank Adjacent = SimulatedTank.Adjacent(16);
    private static readonly ImageGrid Grid = new(Disk.Unit, Challenge.Grid);

    [Fact]
    public void A_flawed_instrument_shows_metal_and_plastic_and_its_noise_comes_from_reciprocity()
    {
        TankData tank = AssertFindsPair(Adjacent.Measure(Pair, seed: 1));

        Assert.Equal(("reciprocity", 256, 15), (tank.NoiseSource, tank.ValuesUsed, tank.Difference.Rows));
        Assert.Empty(tank.Warnings);
    }

    [Fact]
    public void The_reference_gives_the_conductivity_and_the_contact_impedance()
    {
        var tank = TankData.Prepare((Adjacent with { Flaws = 0, ContactImpedance = 0.1 }).Measure([], seed: 2));

        Assert.InRange(tank.Conductivity / SimulatedTank.Conductivity, 0.995, 1.005);
        Assert.All(tank.ContactImpedances, z => Assert.InRange(z, 0.097, 0.103));
        Assert.InRange(tank.ReferenceResidual, 0, 2e-3);
    }

    [Fact]
    public void Averaging_frames_lowers_the_noise_that_their_scatter_shows()
    {
        SimulatedTank noisy = Adjacent with { Flaws = 0, Noise = 3e-3, Frames = 16 };
        StoredArray quiet = (noisy with { Noise = 0 }).Measure(Pair, seed: 3).References[0];
        Measurements many = noisy.Measure(Pair, seed: 3) with { References = [quiet] };

        TankData sixteen = AssertFindsPair(many), one = TankData.Prepare(many with { Frames = [many.Frames[0]] });

        Assert.Equal(("scatter", 16), (sixteen.NoiseSource, sixteen.Frames));
        Assert.InRange(one.Noise / sixteen.Noise, 2.5, 5);
    }

    [Fact]
    public void Values_on_the_driven_electrodes_may_be_missing()
    {
        Measurements whole = Adjacent.Measure(Pair, seed: 4);
        static bool Driven(int m, int j) => (m - j + 17) % 16 <= 2;

        Assert.Equal(208, AssertFindsPair(Without(whole, Driven)).ValuesUsed);
        Assert.Equal("assumed", AssertFindsPair(Without(whole, (m, j) => Driven(m, j) || m < j)).NoiseSource);
    }

    [Fact]
    public void Sine_waves_of_current_and_each_electrodes_own_potential_will_do()
    {
        var waves = new SimulatedTank(CurrentPatterns.Trigonometric(16).Slice(.., ..10), Matrix.Identity(16));

        Assert.Equal(10, AssertFindsPair(waves.Measure(Pair, seed: 5) with { Pattern = null }).Difference.Rows);
    }

    [Fact]
    public void Electrodes_that_only_inject_or_only_measure_still_give_labels()
    {
        static Matrix Pairs(int first) =>
            MeasurementProtocol.Pairs(
                24, Enumerable.Range(0, 12).Select(k => (first + 2 * k, (first + 2 * k + 2) % 24)));

        TankData tank = AssertFindsPair(new SimulatedTank(Pairs(0), Pairs(1)).Measure(Pair, seed: 6));

        Assert.Contains("both injected and measured", Assert.Single(tank.Warnings));
    }

    [Fact]
    public void The_covered_subspace_holds_an_L_that_the_papers_methods_can_use()
    {
        Target[] plastic = [Pair[1]];
        var tank = TankData.Prepare((Adjacent with { Flaws = 0, Noise = 1e-5 }).Measure(plastic, seed: 7));

        var options = new DetectionOptions(Grid: 64, BallRadius: 0.02, NoiseLevel: 1e-3);
        DetectionResult found = Detector.Detect(tank.Difference, tank.Background, options, tank.Fit());

        Assert.Equal(AnomalySign.Resistive, found.Sign);
        Assert.InRange(found.FactorizationMask.Overlap([plastic[0].Shape]), 0.7, 1);
        AssertBallsInsidePass(found, plastic[0].Shape);
    }

    [Fact]
    public void A_tank_that_has_only_drifted_stays_empty()
    {
        for (int seed = 1; seed <= 3; seed++)
            Assert.Empty(TankData.Prepare(Adjacent.Measure([], seed)).Fit().Found);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1.1)]
    public void A_frame_that_is_a_multiple_of_the_reference_is_a_change_of_conductivity(double factor)
    {
        Measurements empty = Adjacent.Measure([], seed: 8);

        var tank = TankData.Prepare(empty with { Frames = [new("frame", factor * empty.References[0].Values)] });

        Assert.Empty(tank.Fit().Found);
        Assert.Equal(1 / factor - 1, tank.ConductivityDrift, 1e-3);
    }

    [Fact]
    public void The_units_change_nothing_but_the_scale()
    {
        Measurements volts = Adjacent.Measure(Pair, seed: 1);
        static StoredArray Times(double factor, StoredArray a) => a with { Values = factor * a.Values };

        TankData tank = AssertFindsPair(volts with
        {
            Body = volts.Body with { Domain = new Domain(new Disk(default, 115)) },
            Currents = Times(1e-3, volts.Currents),
            Pattern = Times(50, volts.Pattern),
            References = [Times(5e7, volts.References[0])],
            Frames = [Times(5e7, volts.Frames[0])],
        });

        Assert.InRange(1e9 * tank.Conductivity / SimulatedTank.Conductivity, 0.9, 1.1);
    }

    [Fact]
    public void A_dead_electrode_is_named_and_the_image_survives()
    {
        Measurements sound = Adjacent.Measure(Pair, seed: 9);
        Matrix frame = Matrix.Create(16, 16, (m, j) => m is 8 or 9 ? 0 : sound.Frames[0].Values[m, j]);

        TankData tank = AssertFindsPair(sound with { Frames = [new StoredArray("frame", frame)] });

        Assert.StartsWith("electrode 10 seems dead in the frames", Assert.Single(tank.Warnings));
    }

    [Fact]
    public void The_challenges_score_is_one_for_the_truth_and_a_half_for_a_missed_label()
    {
        Assert.Equal(1, Challenge.Score(Pair.Labels(Grid), Pair.Labels(Grid)), 1e-12);
        Assert.InRange(Challenge.Score(Pair[..1].Labels(Grid), Pair.Labels(Grid)), 0.5, 0.52);
    }

    private static Measurements Without(Measurements whole, Func<int, int, bool> missing)
    {
        StoredArray Holed(StoredArray a) =>
            a with { Values = Matrix.Create(16, 16, (m, j) => missing(m, j) ? double.NaN : a.Values[m, j]) };
        return whole with { References = [Holed(whole.References[0])], Frames = [Holed(whole.Frames[0])] };
    }

    private static TankData AssertFindsPair(Measurements measurements)
    {
        var tank = TankData.Prepare(measurements);

        Assert.Equal("uniform", tank.ReferenceKind);
        Assert.Equal([1, 2], tank.Fit().Found.Select(found => (int)found.Label).Order());
        Assert.InRange(Challenge.Score(Challenge.Labels(tank), Pair.Labels(Grid)), 0.85, 1);
        return tank;
    }
}
