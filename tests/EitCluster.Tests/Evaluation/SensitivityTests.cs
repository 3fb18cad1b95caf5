using EitCluster.Evaluation;
using EitCluster.LinearAlgebra;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using static EitCluster.Tests.Forward.Bodies;
using static EitCluster.Tests.LinearAlgebra.RandomMatrices;

namespace EitCluster.Tests.Evaluation;

public class SensitivityTests
{
    private const int Points = 12;

    private static readonly Study ThreeDisks = Example("three-disks") with
    {
        MeshNodes = 600,
        MeshTolerance = null,
        Frequencies = 4,
    };

    private static readonly ForwardModel Model = ThreeDisks.Model(SolverKind.Reduced);

    /// <summary>Tensor Gauss quadrature: each node's place on the three axes, its weight and its L.</summary>
    private static readonly (int[] At, double Weight, Matrix Map)[] Nodes = Quadrature();

    private static readonly Matrix Mean = Nodes.Select(node => node.Weight * node.Map).Sum();

    private static readonly double[] Exact =
    [
        .. Enumerable.Range(0, 3).SelectMany(q =>
            new[] { Explained(at => at[q]), 1 - Explained(at => (at[(q + 1) % 3], at[(q + 2) % 3])) }),
    ];

    [Fact]
    public void The_indices_of_three_disks_match_quadrature_within_intervals_under_a_hundredth()
    {
        Assert.All(Errors(new SamplingSettings()), error =>
        {
            Assert.InRange(error.Interval, 1e-6, 0.01);
            Assert.InRange(error.Value, 0, 1.5 * error.Interval);
        });
    }

    [Theory]
    [InlineData(SamplingMethod.Sobol)]
    [InlineData(SamplingMethod.MonteCarlo)]
    internal void The_intervals_cover_the_truth_about_as_often_as_they_say(SamplingMethod method)
    {
        Share[] errors = [.. Enumerable.Range(1, 40).SelectMany(seed => Errors(new(method, 256, Seed: (ulong)seed)))];

        Assert.InRange(
            errors.Count(error => error.Value <= error.Interval), 0.88 * errors.Length, 0.995 * errors.Length);
    }

    [Fact]
    public void A_constant_pixel_has_no_share_and_a_lone_random_one_has_all()
    {
        Study field = WithField(logNormal: true);
        Study study = field with
        {
            MeshNodes = 500,
            Pixels =
            [field.Pixels[0], field.Pixels[1] with { Law = new ConstantLaw(2) }]
        };
        ForwardModel model = study.Condensed();

        Estimate estimate = SerialSampler.Run(new SensitivityModel(model), new(Samples: 32));

        Assert.Equal([new(new(1, 0), new(1, 0)), default], SensitivityModel.Indices(model.Conductivity, estimate));
    }

    [Fact]
    public void Asking_for_them_changes_no_bit_of_the_mean_and_a_worker_or_blocks_none_of_theirs()
    {
        var settings = new SamplingSettings(Samples: 64);
        Estimate own = SerialSampler.Run(new SensitivityModel(Model), settings);

        Estimate shipped =
            SerialSampler.Run(ModelCodec.Decode(ModelCodec.Encode(new SensitivityModel(Model))), settings, blocks: 3);

        Assert.Equal(SerialSampler.Run(Model, settings).Mean.Values, own.Mean.Values);
        Assert.Equal(own.Extras, shipped.Extras);
        AssertClose(own.Mean, shipped.Mean, 1e-13);
    }

    [Theory]
    [InlineData(SamplingMethod.Sobol, 1, 2e-3)]
    [InlineData(SamplingMethod.Sobol, 2, 2e-3)]
    [InlineData(SamplingMethod.MonteCarlo, 1, 4e-2)]
    [InlineData(SamplingMethod.MonteCarlo, 2, 4e-2)]
    internal void Each_entrys_deviation_matches_quadrature_on_one_level_or_two(
        SamplingMethod method, int levels, double tolerance)
    {
        Matrix exact = Matrix.Create(
            Mean.Rows, Mean.Rows, (i, j) =>
                Math.Sqrt(Nodes.Sum(n => n.Weight * Math.Pow(n.Map[i, j] - Mean[i, j], 2))));
        Level[] all = [new(Model, 1), new((ThreeDisks with { MeshNodes = 200 }).Model(SolverKind.Reduced), 4)];

        Estimate estimate = SerialSampler.Run(new MultilevelModel(all[..levels]), new(method, 4096), blocks: 2);

        AssertClose(exact, estimate.Deviation, tolerance);
    }

    /// <summary>For each pixel and order, the distance from the quadrature's index, and the stated interval.</summary>
    private static IEnumerable<Share> Errors(SamplingSettings settings) =>
        SensitivityModel.Indices(Model.Conductivity, SerialSampler.Run(new SensitivityModel(Model), settings))
            .SelectMany(found => new[] { found.FirstOrder, found.TotalOrder })
            .Zip(Exact, (found, exact) => found with { Value = Math.Abs(found.Value - exact) });

    /// <summary>
    /// The share of the variance that the mean keeps, when it is taken over all that a key leaves open.
    /// </summary>
    private static double Explained<T>(Func<int[], T> key) =>
        Nodes.GroupBy(node => key(node.At)).Sum(group =>
            Math.Pow(group.Select(n => n.Weight * (n.Map - Mean)).Sum().FrobeniusNorm, 2) / group.Sum(n => n.Weight))
        / Nodes.Sum(node => node.Weight * Math.Pow((node.Map - Mean).FrobeniusNorm, 2));

    private static (int[], double, Matrix)[] Quadrature()
    {
        var rules = ThreeDisks.Pixels.Select(pixel => GaussRules.Rule(pixel.Law, Points).ToArray()).ToArray();
        int[][] places = [.. Enumerable.Range(0, Points * Points * Points)
            .Select(k => new[] { k % Points, k / Points % Points, k / Points / Points })];
        Matrix[] maps = Model.Maps([.. places.Select(at => at.Select((i, q) => rules[q][i].Conductivity).ToArray())]);
        return [.. places.Select(
            (at, k) => (at, rules[0][at[0]].Weight * rules[1][at[1]].Weight * rules[2][at[2]].Weight, maps[k]))];
    }
}
