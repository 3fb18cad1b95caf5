using EitCluster.Sampling;
using EitCluster.Sfem;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using static EitCluster.Tests.Forward.Bodies;

namespace EitCluster.Tests.Sfem;

public class CrossCheckTests
{
    private static readonly CondensedModel Model = (Mixed() with { MeshNodes = 600, Frequencies = 3 }).Condensed();

    [Theory]
    [InlineData(SamplingMethod.Sobol)]
    [InlineData(SamplingMethod.MonteCarlo)]
    internal void Honest_samples_raise_no_alarm_over_a_hundred_seeds(SamplingMethod method)
    {
        SfemSolution sfem = StochasticFem.Solve(Model.Operator, Model.Conductivity, 5).Solution;

        Assert.All(Enumerable.Range(1, 100), seed =>
            Assert.True(CrossCheck.Of(SerialSampler.Run(Model, new(method, 64, Seed: (ulong)seed)), sfem, 0).Agrees));
    }

    [Fact]
    public void Without_a_budget_degree_one_is_hurried_and_says_by_how_much()
    {
        SfemSolution careful = StochasticFem.Solve(Model.Operator, Model.Conductivity, 1).Solution;
        SfemSolution hurried = StochasticFem.Solve(Model.Operator, Model.Conductivity, 3, budget: 0).Solution;

        Assert.Equal(1, hurried.Degree);
        Assert.True(hurried.Iterations < careful.Iterations);
        Assert.InRange((hurried.Map - careful.Map).FrobeniusNorm, 0, hurried.Accuracy);
    }

    [Fact]
    public void Samples_precise_enough_to_see_the_truncation_still_agree()
    {
        SfemSolution sfem = StochasticFem.Solve(Model.Operator, Model.Conductivity, 1).Solution;
        var check = CrossCheck.Of(SerialSampler.Run(Model, new(Samples: 8192)), sfem, 0);

        Assert.InRange(check.Distance, 2 * check.Sampling, check.Allowance);
    }

    [Fact]
    public void A_bias_of_one_percent_is_caught()
    {
        SfemSolution sfem = StochasticFem.Solve(Model.Operator, Model.Conductivity, 6).Solution;
        Estimate honest = SerialSampler.Run(Model, new(Samples: 8192));

        Assert.True(CrossCheck.Of(honest, sfem, 0).Agrees);
        Assert.False(CrossCheck.Of(honest with { Mean = 1.01 * honest.Mean }, sfem, 0).Agrees);
    }

    [Theory]
    [InlineData(0.5, true)]
    [InlineData(4.5, false)]
    public void A_law_too_wide_for_polynomials_leaves_the_check_blunt(double sigma, bool isSharp)
    {
        CondensedModel model = (Of((Lesion, new LogNormalLaw(0.5, sigma))) with { MeshNodes = 600 }).Condensed();
        SfemSolution sfem = StochasticFem.Solve(model.Operator, model.Conductivity, 3).Solution;

        Assert.Equal(isSharp, CrossCheck.Of(SerialSampler.Run(model, new(Samples: 1024)), sfem, 0).IsSharp);
    }
}
