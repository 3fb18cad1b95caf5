using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.StudyFiles;
using EitCluster.Sampling;
using EitCluster.Sfem;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using MathNet.Numerics;
using Xunit.Abstractions;

namespace EitCluster.Tests.Sampling;

/// <summary>The examples on coarse meshes, against SFEM of so high a degree that it is their exact mean.</summary>
public class EstimateTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("one-disk", "MonteCarlo")]
    [InlineData("one-disk", "Sobol")]
    [InlineData("three-disks", "MonteCarlo")]
    [InlineData("three-disks", "Sobol")]
    [InlineData("l-shape", "MonteCarlo")]
    [InlineData("l-shape", "Sobol")]
    public void The_95_percent_interval_holds_the_true_mean_for_nine_seeds_in_ten(string example, string method)
    {
        (IForwardModel model, Matrix truth) = Coarse(example);

        Estimate[] runs = Runs(model, Enum.Parse<SamplingMethod>(method), samples: 256, seeds: 200);

        int inNorm = runs.Count(run =>
            (run.Mean - truth).FrobeniusNorm <= run.RelativeInterval * run.Mean.FrobeniusNorm);
        int inEntry = runs.Count(run => Math.Abs(run.Mean[0, 0] - truth[0, 0])
            <= run.RelativeInterval / run.RelativeStandardError * run.StandardError[0, 0]);
        output.WriteLine($"{example}, {method}: {inNorm} of 200 in norm, {inEntry} in the first entry");
        Assert.InRange(inNorm, 180, 200);

        // An interval that never missed would be too wide to be a 95% one.
        Assert.InRange(inEntry, 180, 199);
    }

    [Theory]
    [InlineData("one-disk")]
    [InlineData("three-disks")]
    public void The_Sobol_error_falls_faster_than_one_over_the_sample_count(string example)
    {
        (IForwardModel model, Matrix truth) = Coarse(example);
        double[] counts = [64, 256, 1024, 4096];

        double[] errors = Array.ConvertAll(counts, count => Math.Sqrt(
            Runs(model, SamplingMethod.Sobol, (long)count, seeds: 12)
                .Average(run => Math.Pow((run.Mean - truth).FrobeniusNorm / truth.FrobeniusNorm, 2))));

        double rate = -Fit.Line([.. counts.Select(n => Math.Log(n))], [.. errors.Select(e => Math.Log(e))]).B;
        output.WriteLine($"{example}: N^-{rate:F2}; errors {string.Join(", ", errors.Select(e => $"{e:0.0e0}"))}");
        Assert.InRange(rate, 1, 2);
    }

    [Theory]
    [InlineData("MonteCarlo", 16, 2.1314)]
    [InlineData("MonteCarlo", 100_000, 1.9600)]
    [InlineData("Sobol", 1024, 2.1314)]
    public void The_interval_is_Students(string method, long samples, double quantile)
    {
        Estimate estimate = SerialSampler.Run(new ExponentialModel(), new(Enum.Parse<SamplingMethod>(method), samples));

        Assert.Equal(quantile, estimate.RelativeInterval / estimate.RelativeStandardError, 2e-4);
    }

    [Theory]
    [InlineData("MonteCarlo", 0.3)]
    [InlineData("Sobol", 0.3)]
    [InlineData("Sobol", 0)]
    public void A_constant_has_an_error_of_exactly_zero(string method, double value)
    {
        var constant = new ExponentialModel { AfterSolving = entries => entries.Fill(value) };

        Estimate estimate = SerialSampler.Run(constant, new(Enum.Parse<SamplingMethod>(method), 100));

        Assert.Equal((value, 0, 0), (estimate.Mean[0, 1], estimate.RelativeStandardError, estimate.RelativeInterval));
    }

    private static Estimate[] Runs(IForwardModel model, SamplingMethod method, long samples, int seeds) =>
        [.. Enumerable.Range(1, seeds).Select(k => SerialSampler.Run(model, new(method, samples, Seed: (ulong)k)))];

    private static (IForwardModel Model, Matrix Mean) Coarse(string example)
    {
        Study study =
            StudyReader.Read(Repository.Example("paper/" + example)) with { MeshNodes = 800, Frequencies = 3 };
        Discretisation body = study.Body();
        RandomConductivity conductivity = study.ConductivityOn(body);
        CondensedModel model = Condensation.Of(body, conductivity);
        return (model, StochasticFem.Solve(model.Operator, conductivity, degree: 12).Solution.Map);
    }
}
