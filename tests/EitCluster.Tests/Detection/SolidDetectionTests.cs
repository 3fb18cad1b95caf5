using EitCluster.Detection;
using EitCluster.Fitting;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;
using EitCluster.Solids;

namespace EitCluster.Tests.Detection;

public class SolidDetectionTests
{
    private static readonly BallBackground UnitBall = new(Ball.Unit, 1, 9);

    private static readonly Shape[] ThreeBalls =
    [
        new Ball(new Point(0.45, 0.2, 0.15), 0.22),
        new Ball(new Point(-0.4, 0.3, -0.2), 0.2),
        new Ball(new Point(0, -0.5, 0.1), 0.25),
    ];

    [Theory]
    [InlineData(0, 0.93)]
    [InlineData(1e-3, 0.9)]
    public void Three_balls_are_found_by_every_method(double level, double overlap)
    {
        Matrix data = NoiseModel.Add(Repository.Reference("three-balls"), level, seed: 1);

        DetectionResult found = Detector.Detect(data, UnitBall, new DetectionOptions(32, 0.02, 1.07, level));

        Assert.Equal(3, found.Fit.Inclusions.Count);
        Assert.InRange(found.Fit.Mask.Overlap(ThreeBalls), overlap, 1);
        Assert.InRange(found.FactorizationMask.Overlap(ThreeBalls), 0.6, 1);
        Assert.InRange(found.NonlinearMask.Overlap(ThreeBalls), level == 0 ? 0.15 : 0.03, 1);
        Phantoms.AssertBallsInsidePass(found, ThreeBalls);
    }

    [Theory]
    [InlineData(3.0, 1.0, true)]
    [InlineData(3.0, 1.2, false)]
    [InlineData(0.4, 1.0, true)]
    [InlineData(0.4, 1.2, false)]
    public void A_ball_that_is_the_inclusion_passes_up_to_its_contrast(double conductivity, double excess, bool passes)
    {
        var options = new DetectionOptions(9, 0.3, Math.Abs(conductivity - 1) * excess);

        DetectionResult found = Detector.Detect(Concentric(0.3, conductivity), UnitBall, options, Phantoms.EmptyFit);

        Assert.Equal(passes ? 1 : 0, found.NonlinearMask.Count());
        Assert.Equal(passes, found.NonlinearMask[found.Grid.CellAt(default)]);
    }

    [Fact]
    public void A_conductive_balls_multipoles_and_weights_give_its_closed_form()
    {
        var balls = new SampledBalls(new BallBackground(Ball.Unit, 1, 3), radius: 0.5, orders: 3);
        Matrix rows = balls.Multipoles([default]);
        double Weight(int row) => balls.Weight(depth: 1, mu: (1 - 4.0) / (1 + 4.0), SphericalHarmonics.DegreeOf(row));

        Matrix sum = rows.TransposeTimes(Matrix.Create(rows.Rows, rows.Columns, (i, j) => Weight(i) * rows[i, j]));

        Assert.InRange((sum + Concentric(0.5, 4).Slice(..15, ..15)).FrobeniusNorm, 0, 1e-14);
    }

    [Fact]
    public void A_balls_equal_multipoles_are_not_taken_for_noise_but_noise_is()
    {
        // The larger part has the other sign, as a second inclusion would give it.
        Matrix both = Concentric(0.5, 0.01);
        for (int i = 0; i < 3; i++)
            both[i, i] *= -1;

        Assert.InRange(Spectrum.Of(both, 0, dimension: 3).Floor, 0, 1e-4);
        Matrix noisy = NoiseModel.Add(Repository.Reference("three-balls"), 1e-3, 1).Symmetrised();
        Assert.InRange(Spectrum.Of(noisy, 0, dimension: 3).Floor, 0.7e-3, 2e-3);
    }

    [Fact]
    public void A_solid_fit_does_not_depend_on_units()
    {
        var tank = new BallBackground(new Ball(new Point(3, -2, 1), 0.1), 40, 4);

        FitResult fit = BoundedFit.Of(0.1 / 40 * Concentric(0.4, 0.2).Slice(..24, ..24), tank, 0);

        FoundInclusion found = Assert.Single(fit.Found);
        Assert.InRange(found.Outline.Centroid.DistanceTo(new Point(3, -2, 1)), 0, 1e-3);
        Assert.InRange(Inclusion.RadiusOf(found.Outline.Measure, 3), 0.038, 0.042);
        Assert.InRange(found.Ratio, 0.1, 0.3);
    }

    /// <summary>L of a ball in the middle of the unit ball.</summary>
    private static Matrix Concentric(double radius, double s) => MatrixForms.Diagonal(
    [
        .. from i in Enumerable.Range(0, UnitBall.Currents)
           let l = SphericalHarmonics.DegreeOf(i)
           let q = l * (1 - s) * Math.Pow(radius, 2 * l + 1) / (l * s + l + 1)
           select (2 * l + 1) * q / (l * (l - (l + 1) * q)),
    ]);
}
