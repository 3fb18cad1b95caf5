using EitCluster.Sampling;
using EitCluster.Studies;

namespace EitCluster.Tests.Sampling;

public class SamplingPlanTests
{
    /// <summary>
    /// Stored checkpoints go on with these sequences, and a node of another release must draw the same.
    /// </summary>
    [Theory]
    [InlineData("MonteCarlo", 0.43206399993867739, 0.15944460073819677)]
    [InlineData("Sobol", 0.10390432470011512, 0.54855288686529502)]
    public void A_seed_gives_the_same_points_in_every_release(string method, double second, double hundredth)
    {
        var plan = new SamplingPlan(new SamplingSettings(Enum.Parse<SamplingMethod>(method), Seed: 7), 2, 1);

        double[] point = plan.Point(sample: 123_456_789, variables: 100);

        Assert.Equal((second, hundredth), (point[1], point[99]));
    }
}
