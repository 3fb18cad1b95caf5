using EitCluster.Detection;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Tests.Detection;

public class TestBallsTests
{
    private const double Radius = 0.1, Depth = 0.5;

    private static readonly Point Center = new(0.3, -0.4);
    private static readonly DiskBackground Background = new(Disk.Unit, 1, 10);
    private static readonly MobiusBalls Exact = new(Disk.Unit, Background.Map, Radius, 12);
    private static readonly SampledBalls Sampled = new(Background, Radius, 12);

    [Fact]
    public void The_series_and_the_values_on_the_rim_give_the_same_energy()
    {
        Matrix series = Sum(Exact, _ => 1), rim = Sum(Sampled, _ => 1);

        Assert.Equal(Radius * Radius, series[0, 0], 1e-14);
        Assert.InRange((series - rim).FrobeniusNorm, 0, 1e-14);
    }

    [Theory]
    [InlineData(10)]
    [InlineData(0.1)]
    public void The_small_ball_formula_lies_just_below_the_exact_effect(double conductivity)
    {
        double mu = (1 - conductivity) / (1 + conductivity);
        Matrix truth = Math.Sign(mu) * DiskInclusion.Map(Center, Radius, conductivity, 10);

        Matrix series = Sum(Exact, n => Exact.Weight(Depth, mu, n));
        Matrix bound = Sum(Sampled, n => Sampled.Weight(Depth, mu, n));

        Assert.InRange((series - truth).FrobeniusNorm, 0, 1e-14);
        Assert.All(
            SymmetricEigen.Of(truth - bound).Values, gap => Assert.InRange(gap, -1e-14, 0.06 * truth.FrobeniusNorm));
    }

    [Fact]
    public void The_largest_beta_is_that_of_the_whole_eigenproblem()
    {
        var spectrum = Spectrum.Of(Repository.Reference("three-disks"), 0);
        var grid = new ImageGrid(Disk.Unit, 12);
        var whole = new MobiusBalls(Disk.Unit, Phantoms.UnitDisk.Map, 0.02, 20);
        double Scale(int k) =>
            Math.Sqrt(spectrum.Norm * (Monotonicity.Margin * spectrum.Magnitude(k) + spectrum.Floor));
        var whitening = Matrix.Create(100, 100, (i, k) => spectrum.Modes[i, k] / Scale(k));

        var found = Monotonicity.Of(spectrum, grid, TestBalls.For(Phantoms.UnitDisk, 0.02), 2);

        foreach (int cell in grid.Inside.Where(cell => grid.Center(cell).Length < 0.9))
        {
            double norm = NoiseModel.SpectralNorm((whole.Multipoles([grid.Center(cell)]) * whitening).Transpose());
            Assert.InRange(found.LargestBeta[cell] * norm * norm, 1 - 1e-9, 1.01);
        }
    }

    private static Matrix Sum(TestBalls balls, Func<int, double> weight)
    {
        Matrix rows = balls.Multipoles([Center]);
        return rows.TransposeTimes(Matrix.Create(rows.Rows, rows.Columns, (i, j) => weight(i / 2 + 1) * rows[i, j]));
    }
}
