using EitCluster.Fitting;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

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

    [Fact]
    public void Sensitivities_match_finite_differences()
    {
        Inclusion inclusion = Sketches.Along([new(-0.3, -0.2), new(0.5, -0.3), new(0.2, 0.5)], -0.7);
        Matrix sensitivities = new Phantom([inclusion], Flat).Sensitivities(Solve(inclusion));
        int[] parameters = [0, inclusion.LogRadius, inclusion.FirstMode + 11, inclusion.OutlineParameters + 1];
        foreach (int k in parameters)
        {
            Matrix Moved(double step) =>
                Solve(inclusion with { Parameters = [.. inclusion.Parameters.Select((p, i) => i == k ? p + step : p)] })
                    .Difference.AsColumn();
            Matrix slope = 500 * (Moved(1e-3) - Moved(-1e-3));
            Matrix error = slope - sensitivities.Row(k).ToArray().AsColumn();

            Assert.InRange(error.FrobeniusNorm / slope.FrobeniusNorm, 0, 0.02);
        }
    }

    private static Field Solve(Inclusion inclusion) => Flat.Solve(new Phantom([inclusion], Flat).Contrasts);
}
