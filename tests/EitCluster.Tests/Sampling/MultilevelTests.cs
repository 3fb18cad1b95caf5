using System.Numerics.Tensors;
using EitCluster.LinearAlgebra;
using EitCluster.Sampling;
using EitCluster.Studies;

namespace EitCluster.Tests.Sampling;

public class MultilevelTests
{
    private static readonly ExponentialModel Exact = new();

    /// <summary>Its cheaper levels are off by 1% and by 20%, which is far more than any error bar here.</summary>
    private static readonly MultilevelModel Model = new([new(Exact, 1), new(Off(1.01), 4), new(Off(1.2), 64)]);

    [Theory]
    [InlineData("Sobol")]
    [InlineData("MonteCarlo")]
    public void Biased_levels_leave_no_bias_and_the_standard_error_is_the_true_one(string method)
    {
        Estimate[] runs =
        [
            .. from seed in Enumerable.Range(0, 200)
               select SerialSampler.Run(Model, new(Enum.Parse<SamplingMethod>(method), Samples: 64, Seed: (ulong)seed)),
        ];

        double Squared(Matrix a) => Math.Pow(a.FrobeniusNorm, 2);
        double stated = runs.Average(run => Squared(run.StandardError));
        Matrix pooled = 1.0 / runs.Length * runs.Select(run => run.Mean).Aggregate((a, b) => a + b);
        Assert.InRange(Math.Sqrt(runs.Average(run => Squared(run.Mean - Exact.Mean)) / stated), 0.85, 1.15);
        Assert.InRange(Math.Sqrt(Squared(pooled - Exact.Mean) / (stated / runs.Length)), 0, 3);
    }

    [Fact]
    public void A_sample_solves_each_level_as_often_as_its_two_terms_need()
    {
        int[] solves = new int[3];
        var counting = new MultilevelModel(
            [.. Model.Levels.Select(
                (level, l) => level with { Model = Exact with { AfterSolving = _ => solves[l]++ } })]);

        SerialSampler.Run(counting, new(Samples: 16));

        Assert.Equal([16, 16 * (1 + 4), 16 * (4 + 64)], solves);
    }

    [Fact]
    public void Shares_go_with_the_root_of_variance_over_cost_and_a_useless_candidate_is_left_out()
    {
        // The difference has a 64th of the cheap level's variance, at four times its cost.
        Candidate[] candidates = [new(Exact, 3), new(Off(-1), 2), new(Off(8 / 9.0), 1)];

        LevelChoice choice = LevelChoice.Of(candidates, levels: null, SamplingMethod.MonteCarlo);

        Assert.Equal([1, 0, 16], choice.Shares);
        Assert.Equal(81 * 3 / ((1 + 64 / 16.0) * (4 + 16)), choice.Gain, 0.03);
        Assert.DoesNotContain(0, LevelChoice.Of(candidates, levels: 8, SamplingMethod.MonteCarlo).Shares);
    }

    [Fact]
    public void Sobol_points_spend_less_on_a_smooth_cheap_level()
    {
        Candidate[] candidates = [new(Exact, 100), new(Off(1.01), 1)];
        int Share(SamplingMethod method) => LevelChoice.Of(candidates, levels: 2, method).Shares[1];

        Assert.InRange(Share(SamplingMethod.Sobol), 2, Share(SamplingMethod.MonteCarlo) / 4);
    }

    [Fact]
    public void Levels_that_would_not_pay_are_used_only_if_asked_for()
    {
        Candidate[] candidates = [new(Exact, 1.1), new(Off(1.5), 1)];

        Assert.Equal([1, 0], LevelChoice.Of(candidates, levels: null, SamplingMethod.Sobol).Shares);
        Assert.NotEqual(0, LevelChoice.Of(candidates, levels: 2, SamplingMethod.Sobol).Shares[1]);
    }

    [Fact]
    public void An_exact_cheap_level_does_a_usual_run_in_the_shortest_one() => Assert.Equal(
        [1, 4096 / 16], LevelChoice.Of([new(Exact, 99), new(Exact, 1)], levels: null, SamplingMethod.Sobol).Shares);

    private static ExponentialModel Off(double factor) =>
        Exact with { AfterSolving = entries => TensorPrimitives.Multiply(entries, factor, entries) };
}
