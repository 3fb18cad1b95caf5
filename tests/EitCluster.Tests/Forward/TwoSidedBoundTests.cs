using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Solvers;
using EitCluster.Studies;
using static EitCluster.Tests.Forward.Bodies;

namespace EitCluster.Tests.Forward;

/// <summary>Λ(Eσ) ≤ EΛ(σ) ≤ Λ(E(σ⁻¹)⁻¹), and the two means in it.</summary>
public class TwoSidedBoundTests
{
    [Theory]
    [InlineData("pixels")]
    [InlineData("uniform field")]
    [InlineData("log-normal field")]
    public void The_bound_holds_for_the_average_of_any_samples(string body)
    {
        CondensedModel model = (body == "pixels" ? Mixed() : WithField(body == "log-normal field")).Condensed();
        double[][] samples = model.Conductivity.Samples(7);
        double[] Average(Func<double, double> f) =>
            [.. samples[0].Select((_, cell) => f(samples.Average(sample => f(sample[cell]))))];
        Matrix mean = 1.0 / samples.Length * model.Maps(samples).Sum();
        (Matrix lower, Matrix upper) = (model.Map(Average(s => s)), model.Map(Average(s => 1 / s)));

        AssertAtMost(lower, mean);
        AssertAtMost(mean, upper);
        Assert.True(lower.ErrorFrom(mean) > 1e-3 && upper.ErrorFrom(mean) > 1e-3, "The bound is trivial here.");
    }

    [Theory]
    [InlineData(9, 11, 9.9666)]
    [InlineData(0.5, 3.5, 1.5417)]
    public void Harmonic_means_are_the_papers(double min, double max, double expected) =>
        Assert.Equal(expected, ConductivityOf(Of((Lesion, new UniformLaw(min, max)))).HarmonicMeans()[0], 4);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_fields_means_are_those_of_its_samples(bool logNormal)
    {
        RandomConductivity field = ConductivityOf(WithField(logNormal) with { MeshNodes = 800 });
        double[][] samples = field.Samples(40_000);
        (double[] means, double[] harmonic) = (field.Means(), field.HarmonicMeans());
        foreach (int cell in (int[])[0, field.Cells / 2])
        {
            double mean = samples.Average(sample => sample[cell]);
            double reciprocal = samples.Average(sample => 1 / sample[cell]);
            Assert.Equal(1, mean / means[cell], 0.01);
            Assert.Equal(1, (mean - 1 / reciprocal) / (means[cell] - harmonic[cell]), 0.04);
        }
    }

    [Theory]
    [InlineData(0.5, 3.5, "Conductive", 0.5417)]
    [InlineData(0.01, 1.39, "Resistive", 0.3)]
    [InlineData(0.1, 2.1, "Neither", null)]
    [InlineData(0.5, 1.5, "Neither", null)]
    public void The_contrast_condition_follows_from_the_two_means(
        double min, double max, string condition, double? alpha)
    {
        Contrast contrast = ConditionsOf(Of((Lesion, new UniformLaw(min, max)))).Anomaly;

        Assert.Equal(condition, $"{contrast.Condition}");
        Assert.Equal(alpha, contrast.Alpha is { } largest ? Math.Round(largest, 4) : null);
    }

    [Fact]
    public void Pixels_of_opposite_signs_meet_neither_condition()
    {
        Study study = Of((Lesion, new ConstantLaw(4)), (new Disk(new Point(-0.4, 0), 0.2), new ConstantLaw(1)));
        ContrastConditions conditions = ConditionsOf(study with { Domain = new Domain(Disk.Unit, 2) });

        Assert.Equal(
            [ContrastCondition.Conductive, ContrastCondition.Resistive], conditions.Pixels.Select(p => p.Condition));
        Assert.Equal(ContrastCondition.Neither, conditions.Anomaly.Condition);
    }

    private static RandomConductivity ConductivityOf(Study study) => study.ConductivityOn(study.Body());

    private static ContrastConditions ConditionsOf(Study study) =>
        ContrastConditions.Of(ConductivityOf(study), study.Body());
}
