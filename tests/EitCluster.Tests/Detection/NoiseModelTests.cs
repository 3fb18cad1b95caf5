using EitCluster.Detection;
using EitCluster.LinearAlgebra;

namespace EitCluster.Tests.Detection;

public class NoiseModelTests
{
    private static readonly Matrix Clean = Repository.Reference("three-disks");

    [Fact]
    public void Noise_has_the_stated_spectral_norm_and_uniform_entries()
    {
        Matrix noise = NoiseModel.Add(Clean, 1e-3, seed: 7) - Clean;

        Assert.Equal(1e-3, noise.ToMathNet().L2Norm() / Clean.ToMathNet().L2Norm(), 1e-12);
        double deviation = noise.FrobeniusNorm / noise.Rows;
        Assert.Equal(Math.Sqrt(3), noise.Values.Max() / deviation, 0.03);
        Assert.Equal(-Math.Sqrt(3), noise.Values.Min() / deviation, 0.03);
    }

    [Fact]
    public void The_seed_alone_decides_the_noise()
    {
        Assert.Equal(NoiseModel.Add(Clean, 1e-3, 7).Values, NoiseModel.Add(Clean, 1e-3, 7).Values);
        Assert.NotEqual(NoiseModel.Add(Clean, 1e-3, 7).Values, NoiseModel.Add(Clean, 1e-3, 7 + (1UL << 40)).Values);
    }

    [Theory]
    [InlineData(1e-8)]
    [InlineData(1e-3)]
    [InlineData(0.05)]
    public void The_asymmetry_gives_the_level_away(double level) =>
        Assert.InRange(NoiseModel.LevelFromAsymmetry(NoiseModel.Add(Clean, level, 3)) / level, 0.9, 1.1);

    [Fact]
    public void A_symmetric_matrix_shows_no_noise() =>
        Assert.Equal(0, NoiseModel.LevelFromAsymmetry(Clean.Symmetrised()));
}
