using EitCluster.Fitting;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Solids;

namespace EitCluster.Tests.Fitting;

public class PhantomTests
{
    private const int Frequencies = 4;

    private static readonly Medium Flat = new EmptyBody(new DiskBackground(Disk.Unit, 1, Frequencies)).Halved();

    [Fact]
    public void A_footprint_has_the_area_of_its_outline()
    {
        Inclusion inclusion = Sketches.Along([new(-0.3, -0.2), new(0.4, -0.1), new(0.3, 0.3), new(-0.1, 0.5)], 0.5);

        double area = new Footprint(inclusion, Flat).Shares.Sum(part => part.Share * Flat.Measures[part.Cell]);

        Assert.InRange(area / new Polygon(inclusion.Outline(512).Places).Area, 0.995, 1.005);
    }

    [Theory]
    [InlineData(0.8, 5)]
    [InlineData(-0.8, 0.2)]
    public void A_disk_that_the_mesh_does_not_follow_gives_nearly_its_exact_matrix(double contrast, double ratio)
    {
        var disk = new Disk(new Point(0.3, -0.2), 0.3);
        Matrix exact = DiskInclusion.Map(disk.Center, disk.Radius, ratio, Frequencies);

        Matrix modelled =
            Packed.Unpack(Solve(Inclusion.Round(2, disk.Center, disk.Radius, contrast)).Difference, exact.Rows);

        Assert.InRange((modelled - exact).FrobeniusNorm / exact.FrobeniusNorm, 0, 0.03);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void Sensitivities_match_finite_differences(int dimension)
    {
        Inclusion shell = dimension == 2
            ? Sketches.Along([new(-0.5, -0.4), new(0.7, -0.5), new(0.2, 0.7)], -0.7)
            : Sketches.Ellipsoid([(new(-0.1, 0, 0.1), 0.2), (new(0.1, 0.1, 0), 0.2)], -0.7);
        Inclusion[] both = [shell, Inclusion.Round(dimension, new Point(0.1, 0), 0.2, 0.5) with { Sign = 0 }];
        Medium medium = dimension == 2 ? Flat : new EmptyBody(new BallBackground(Ball.Unit, 1, 2)).Coarse;
        var phantom = new Phantom(both, medium);
        Matrix sensitivities = phantom.Sensitivities(medium.Solve(phantom.Contrasts));

        int[] parameters = [0, shell.LogRadius, shell.FirstMode + 11, shell.OutlineParameters + 1];
        foreach (int k in parameters.Append(shell.Count + shell.LogRadius))
        {
            Matrix Moved(double step) => medium.Solve(new Phantom([.. both.Select((each, n) => each with
            {
                Parameters = [.. each.Parameters.Select((p, i) => n * each.Count + i == k ? p + step : p)],
            })], medium).Contrasts).Difference.AsColumn();
            Matrix slope = 500 * (Moved(1e-3) - Moved(-1e-3));

            Matrix error = slope - sensitivities.Row(k).ToArray().AsColumn();
            Assert.InRange(error.FrobeniusNorm / slope.FrobeniusNorm, 0, 0.04);
        }
    }

    private static Field Solve(Inclusion inclusion) => Flat.Solve(new Phantom([inclusion], Flat).Contrasts);
}
