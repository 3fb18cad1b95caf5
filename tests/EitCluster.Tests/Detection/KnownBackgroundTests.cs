using EitCluster.Detection;
using EitCluster.FiniteElements;
using EitCluster.Fitting;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;

namespace EitCluster.Tests.Detection;

/// <summary>Detection under a skull that conducts thirty times worse than the scalp.</summary>
public class KnownBackgroundTests
{
    [Theory]
    [InlineData(0.35, 0.85, 0.8)]
    [InlineData(0.62, 0.8, 0.5)]
    public void A_bleed_is_found_deep_or_against_the_skull(double x, double fitted, double bound)
    {
        Disk bleed = Phantoms.Round(x, 0.15, 0.2);

        DetectionResult found = Detect(bleed, conductivity: 1.5, contrast: 1.5);

        Assert.InRange(Assert.Single(found.Fit.Inclusions).Ratio, 2, 3.2);
        Assert.InRange(found.Fit.Mask.Overlap([bleed]), fitted, 1);
        Assert.InRange(found.FactorizationMask.Overlap([bleed]), 0.8, 1);
        Assert.InRange(found.NonlinearMask.Overlap([bleed]), bound, 1);
        Phantoms.AssertBallsInsidePass(found, bleed);
    }

    [Fact]
    public void Balls_that_straddle_the_skull_inside_an_anomaly_pass()
    {
        Disk across = Phantoms.Round(0.8, 0, 0.16);

        Phantoms.AssertBallsInsidePass(Detect(across, conductivity: 3, contrast: 2, Phantoms.EmptyFit), across);
    }

    private static DetectionResult Detect(Disk anomaly, double conductivity, double contrast, FitResult fit = null)
    {
        Shape[] layers = [Phantoms.Round(0, 0, 0.92), Phantoms.Round(0, 0, 0.85)];
        Mesh mesh = Mesher.Coarse(Disk.Unit, [anomaly], layers, null, 0.12);
        var problem = BoundaryProblem.Fourier(new Basis(mesh, 4), 12, Disk.Unit);
        double[] weights = problem.Weights([1, 0.03, 0.6]);
        foreach ((int t, _) in mesh.Cells.Index().Where(cell => cell.Item.Region > 0))
            weights[t] = conductivity;

        var background = new MeshBackground(problem, Disk.Unit, [1, 0.03, 0.6]);
        Matrix map =
            problem.Loads().TransposeTimes(new SparseCholesky(problem.Tree).Factor(weights).Solve(problem.Loads()));
        return Detector.Detect(map - background.Map, background, new DetectionOptions(64, 0.02, contrast), fit);
    }
}
