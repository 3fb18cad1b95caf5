using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using static EitCluster.Tests.Forward.Bodies;
using static EitCluster.Tests.LinearAlgebra.RandomMatrices;

namespace EitCluster.Tests.Solvers;

public class SolverTests
{
    private static readonly Dictionary<string, Func<Study>> Studies = new()
    {
        ["touching pixels"] = Mixed,
        ["a field beside a pixel"] = () => WithField(logNormal: true),
        ["a ring round the background"] = () => Of((new Sector(default, 0.3, 0.5, 0, 360), new UniformLaw(0.1, 9))),
        ["an ellipse"] = () => Mixed() with { Domain = new Domain(new Ellipse(default, 1.4, 0.9, 10), 0.7) },
        ["electrodes"] = () => Mixed() with { Electrodes = new ArcElectrodes([0, 50, 95, 170, 240, 300], 12, 0.02) },
        ["disk-and-square"] = () => Paper("disk-and-square"),
    };

    public static TheoryData<string> Names => [.. Studies.Keys];

    public static TheoryData<string, bool> Models => new()
    {
        { "Full", false }, { "Condensed", false }, { "Reduced", false }, { "Full", true }, { "Condensed", true },
    };

    [Theory]
    [MemberData(nameof(Names))]
    public void Condensed_equals_full(string name)
    {
        SolverChoice choice = Studies[name]().Choice(SolverKind.Full);
        double[][] samples = choice.Model.Conductivity.Samples(3);

        foreach ((Matrix full, Matrix condensed) in choice.Model.Maps(samples).Zip(choice.Condensed.Maps(samples)))
            AssertClose(full, condensed, 1e-10);
    }

    [Fact]
    public void Where_nothing_is_random_the_mean_is_the_one_map_and_has_no_error()
    {
        ForwardModel model = Of((Lesion, new ConstantLaw(3))).Choice(SolverKind.Condensed).Model;

        Estimate estimate = SerialSampler.Run(model, new SamplingSettings(SamplingMethod.Sobol, 64));

        AssertClose(model.Map([3]), estimate.Mean, 1e-15);
        Assert.Equal(0, estimate.StandardError.FrobeniusNorm);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Blocks_of_currents_join_to_the_whole_map(string kind, bool field)
    {
        ForwardModel model = Build(kind, field, frequencies: 29);
        double[] sample = model.Conductivity.Samples(1)[0];
        foreach (int blocks in (int[])[3, 7, model.Currents])
        {
            double[] entries = [.. CurrentBlock.Split(model.Currents, blocks).SelectMany(block =>
            {
                double[] part = new double[block.Entries];
                model.CreateMapSolver(block).Solve(sample, part);
                return part;
            })];
            AssertClose(model.Map(sample), CurrentBlock.Unpack(model.Currents, entries), 1e-13);
        }
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_sample_allocates_nothing(string kind, bool field)
    {
        ForwardModel model = Build(kind, field);
        var block = CurrentBlock.Whole(model.Currents);
        ISampleSolver solver = model.CreateSolver(block);
        (double[] point, double[] entries) = (Vectors.Filled(model.Variables, 0.3), new double[block.Entries]);
        solver.Solve(point, entries);

        long before = GC.GetAllocatedBytesForCurrentThread();
        solver.Solve(point, entries);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_sample_has_the_same_bits_after_others_in_a_rebuilt_model_and_on_a_worker(string kind, bool field)
    {
        ForwardModel model = Build(kind, field);
        double[][] samples = [.. model.Conductivity.Samples(3), Vectors.Filled(model.Conductivity.Cells, 1e3)];
        var shipped = (ForwardModel)MultilevelModel.LevelsOf(ModelCodec.Decode(ModelCodec.Encode(model)))[0].Model;
        double[][] expected = [.. samples.Select(sample => model.Map(sample).Values)];

        Assert.Equal(expected, Build(kind, field).Maps(samples).Select(map => map.Values));
        Assert.Equal(expected, shipped.Maps(samples).Select(map => map.Values));
        Assert.Equal(model.Conductivity.Samples(2), shipped.Conductivity.Samples(2));
    }

    private static ForwardModel Build(string kind, bool field, int frequencies = 9)
    {
        Study study =
            (field ? WithField(logNormal: true) : Mixed()) with { MeshNodes = 1200, Frequencies = frequencies };
        ForwardModel model = study.Model(Enum.Parse<SolverKind>(kind));
        Assert.Equal(kind, $"{model.Kind}");
        return model;
    }
}
