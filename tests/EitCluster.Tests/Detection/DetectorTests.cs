using EitCluster.Detection;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;
using Xunit.Abstractions;

namespace EitCluster.Tests.Detection;

public class DetectorTests(ITestOutputHelper output)
{
    private static readonly DetectionOptions Coarse = new(Grid: 48, BallRadius: 0.02);

    [Theory]
    [InlineData("one-disk", 0.85, 0.80)]
    [InlineData("l-shape", 0.80, 0.65)]
    [InlineData("disk-and-square", 0.80, 0.50)]
    [InlineData("three-disks", 0.70, 0.40)]
    public void Clean_data_give_the_shape(string example, double factorization, double monotonicity)
    {
        (Shape[] truth, double contrast) = Phantoms.Example(example);

        DetectionResult found = Detect(Repository.Reference(example), new DetectionOptions(128, 0.02, contrast));

        output.WriteLine($"{found.FactorizationMask.Overlap(truth):F3} {found.MonotonicityMask.Overlap(truth):F3}");
        Assert.Equal(example == "l-shape" ? AnomalySign.Resistive : AnomalySign.Conductive, found.Sign);
        Assert.InRange(found.FactorizationMask.Overlap(truth), factorization, 1);
        Assert.InRange(found.MonotonicityMask.Overlap(truth), monotonicity, 1);
        Assert.Equal(truth.Length, found.FactorizationMask.Components().Length);
        Phantoms.AssertBallsInsidePass(found, truth);
    }

    [Theory]
    [InlineData("one-disk")]
    [InlineData("l-shape")]
    [InlineData("disk-and-square")]
    [InlineData("three-disks")]
    public void Noise_loosens_the_outer_bound_and_never_breaks_it(string example)
    {
        (Shape[] truth, double contrast) = Phantoms.Example(example);
        foreach (double level in new[] { 1e-6, 1e-3, 0.05 })
        {
            Matrix noisy = NoiseModel.Add(Repository.Reference(example), level, seed: 1);

            DetectionResult found = Detect(noisy, Coarse with { Contrast = contrast, NoiseLevel = level });

            Assert.False(found.IsIndefinite);
            Assert.InRange(found.FactorizationMask.Overlap(truth), level <= 1e-3 ? 0.5 : 0.2, 1);
            Phantoms.AssertBallsInsidePass(found, truth);
        }
    }

    [Fact]
    public void Noise_that_hides_the_anomaly_leaves_no_shape_and_still_an_outer_bound()
    {
        (Shape[] truth, double contrast) = Phantoms.Example("l-shape");
        Matrix noisy = NoiseModel.Add(Repository.Reference("l-shape"), 0.9, seed: 1);

        DetectionResult found = Detect(noisy, Coarse with { Contrast = contrast, NoiseLevel = 0.9 });

        Assert.Equal((AnomalySign.None, 0), (found.Sign, found.FactorizationMask.Count()));
        Phantoms.AssertBallsInsidePass(found, truth);
    }

    [Theory]
    [InlineData("one-disk", "G5")]
    [InlineData("l-shape", "F6")]
    [InlineData("three-disks", "G7")]
    public void A_matrix_saved_with_few_digits_keeps_its_sign_and_its_outer_bound(string example, string format)
    {
        (Shape[] truth, double contrast) = Phantoms.Example(example);
        Matrix exact = Repository.Reference(example);
        var rounded = Matrix.Create(100, 100, (i, j) => double.Parse(exact[i, j].ToString(format)));

        DetectionResult found = Detect(rounded, Coarse with { Contrast = contrast });

        output.WriteLine($"{found.Spectrum.Floor} {found.FactorizationMask.Overlap(truth):F3}");
        Assert.False(found.IsIndefinite);
        Assert.InRange(found.FactorizationMask.Overlap(truth), 0.7, 1);
        Phantoms.AssertBallsInsidePass(found, truth);
    }

    [Fact]
    public void Any_disk_is_found_without_being_told_its_contrast()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 12; trial++)
        {
            double radius = 0.12 + 0.3 * random.NextDouble(), conductivity = Math.Exp(12 * random.NextDouble() - 6);
            var disk = new Disk(Point.Polar((0.9 - radius) * random.NextDouble(), 7 * random.NextDouble()), radius);

            DetectionResult found = Detect(DiskInclusion.Map(disk.Center, radius, conductivity, 50), Coarse);

            Assert.Equal(conductivity > 1 ? AnomalySign.Conductive : AnomalySign.Resistive, found.Sign);
            Assert.InRange(found.FactorizationMask.Overlap([disk]), 0.8, 1);
            Phantoms.AssertBallsInsidePass(found, disk);
        }
    }

    [Theory]
    [InlineData(3.0, 1.0, true)]
    [InlineData(3.0, 1.1, false)]
    [InlineData(0.4, 1.0, true)]
    [InlineData(0.4, 1.1, false)]
    public void A_ball_that_is_the_inclusion_passes_up_to_its_contrast(double conductivity, double excess, bool passes)
    {
        const int Cell = 5 * 16 + 11;
        Point center = new ImageGrid(Disk.Unit, 16).Center(Cell);
        var options = new DetectionOptions(16, 0.2, Math.Abs(conductivity - 1) * excess);

        DetectionResult found = Detect(DiskInclusion.Map(center, 0.2, conductivity, 50), options);

        Assert.Equal(passes ? 1 : 0, found.NonlinearMask.Count());
        Assert.Equal(passes, found.NonlinearMask[Cell]);
    }

    [Fact]
    public void The_indicator_of_a_concentric_disk_is_its_first_eigenvalue_for_each_dipole_at_the_centre()
    {
        Matrix difference = DiskInclusion.Map(default, 0.4, 5, 50);

        DetectionResult found = Detect(difference, Coarse with { Grid = 9 });

        Assert.Equal(3 * -difference[0, 0], found.Factorization[40], 1e-12);
    }

    [Fact]
    public void Scale_position_and_background_conductivity_change_nothing()
    {
        Matrix unit = NoiseModel.Add(Repository.Reference("three-disks"), 1e-6, 1);
        DetectionOptions options = Coarse with { Contrast = 0.5, NoiseLevel = 1e-6 };
        DetectionOptions small = options with { BallRadius = 0.0023 };
        var tank = new DiskBackground(Phantoms.Round(3, -2, 0.115), 40, 50);

        DetectionResult expected = Detect(unit, options);
        DetectionResult scaled = Detector.Detect(tank.Map[0, 0] * unit, tank, small, Phantoms.EmptyFit);

        Assert.Equal(expected.FactorizationMask.Values, scaled.FactorizationMask.Values);
        Assert.Equal(expected.MonotonicityMask.Values, scaled.MonotonicityMask.Values);
        Assert.Equal(expected.NonlinearMask.Values, scaled.NonlinearMask.Values);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    public void Both_signs_are_enclosed_together(double level)
    {
        // The sum leaves out the two disks' interaction, but has the range and the signs of the true map.
        Disk metal = Phantoms.Round(-0.4, 0.3, 0.2), plastic = Phantoms.Round(0.35, -0.35, 0.25);
        Matrix difference = DiskInclusion.Map(metal.Center, metal.Radius, 1e3, 50)
            + DiskInclusion.Map(plastic.Center, plastic.Radius, 0.2, 50);

        DetectionResult found = Detect(NoiseModel.Add(difference, level, 1), Coarse with { NoiseLevel = level });

        Assert.Equal(AnomalySign.Both, found.Sign);
        Assert.True(found.IsIndefinite);
        Assert.Equal(2, found.MonotonicityMask.Components().Length);
        Assert.InRange(found.MonotonicityMask.Overlap([metal, plastic]), 0.35, 1);
        Phantoms.AssertBallsInsidePass(found, metal, plastic);
    }

    [Fact]
    public void No_anomaly_gives_empty_masks()
    {
        DetectionResult found = Detect(new Matrix(100, 100), Coarse);

        Assert.Equal(AnomalySign.None, found.Sign);
        Assert.Equal(0, found.FactorizationMask.Count() + found.MonotonicityMask.Count() + found.NonlinearMask.Count());
    }

    [Theory]
    [InlineData(1, null, 1.0)]
    [InlineData(2, 1, 1e-200)]
    [InlineData(3, 500, 1e100)]
    public void Tiny_matrices_of_any_magnitude_give_finite_images(int frequencies, int? cutoff, double scale)
    {
        Matrix difference = scale * DiskInclusion.Map(new Point(0.3, 0), 0.3, 4, frequencies);

        DetectionResult found = Detector.Detect(
            difference, new DiskBackground(Disk.Unit, 1, frequencies), Coarse with { Cutoff = cutoff });

        Assert.InRange(found.Cutoff, 1, 2 * frequencies);
        Assert.All(
            found.Grid.Inside,
            cell => Assert.True(double.IsFinite(found.Factorization[cell] + found.Monotonicity[cell])));
    }

    private static DetectionResult Detect(Matrix difference, DetectionOptions options) =>
        Detector.Detect(difference, Phantoms.UnitDisk, options, Phantoms.EmptyFit);
}
