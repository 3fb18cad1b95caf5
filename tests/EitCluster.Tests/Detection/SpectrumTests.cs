using EitCluster.Detection;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Tests.Detection;

public class SpectrumTests
{
    [Theory]
    [InlineData("one-disk", 6)]
    [InlineData("l-shape", 7)]
    [InlineData("disk-and-square", 12)]
    [InlineData("three-disks", 11)]
    public void The_default_cutoff_is_close_to_the_one_the_paper_chose(string example, int paper)
    {
        var spectrum = Spectrum.Of(NoiseModel.Add(Repository.Reference(example), 1e-3, 1), 1e-3);

        Assert.InRange(spectrum.Rank, paper - 2, paper + 2);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-2)]
    public void Noise_that_was_symmetrised_and_not_declared_is_still_found(double level)
    {
        var spectrum = Spectrum.Of(NoiseModel.Add(Repository.Reference("one-disk"), level, 1).Symmetrised(), 0);

        Assert.Equal(AnomalySign.Conductive, spectrum.Sign);
        Assert.InRange(spectrum.Floor / level, 0.7, 2);
    }

    [Fact]
    public void Pure_noise_has_no_sign()
    {
        Matrix noise = NoiseModel.Add(Matrix.Identity(60), 1, 5) - Matrix.Identity(60);

        Assert.Equal(AnomalySign.None, Spectrum.Of(noise, NoiseModel.LevelFromAsymmetry(noise)).Sign);
        Assert.Equal(AnomalySign.None, Spectrum.Of(noise.Symmetrised(), 0).Sign);
    }
}
