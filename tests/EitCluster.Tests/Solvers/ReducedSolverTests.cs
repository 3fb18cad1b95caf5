using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Protocol;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Solvers.Reduction;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using Xunit.Abstractions;
using static EitCluster.Tests.Forward.Bodies;

namespace EitCluster.Tests.Solvers;

public class ReducedSolverTests(ITestOutputHelper output)
{
    [Theory]
    [MemberData(nameof(PaperExamples), MemberType = typeof(Bodies))]
    public void Each_of_a_thousand_fresh_samples_is_within_the_tolerance(string name)
    {
        ReducedModel reduced = ReducedExample(name);

        Assert.InRange(WorstError(reduced, reduced.Conductivity.Samples(1000)), 0, 1e-8);
        Assert.InRange(reduced.Unknowns, 1, reduced.Exact.Unknowns / 3);
    }

    [Fact]
    public void A_batch_gives_each_point_the_bits_that_it_gets_alone_in_the_range_or_past_it()
    {
        ReducedModel reduced = ReducedBasis.TryBuild(Mixed().Condensed(), 1e-6, double.PositiveInfinity);
        var block = CurrentBlock.Whole(reduced.Currents);
        var solver = (IBatchSolver)reduced.CreateSolver(block);
        double[][] points = [.. Enumerable.Range(0, IBatchSolver.Size).Select(_ => new double[reduced.Variables])];
        foreach ((int k, double[] point) in points.Index())
            new MonteCarloSequence(seed: 1, 0).Draw(k, point);
        Array.Fill(points[2], 1e-9);

        solver.Begin(points);

        foreach ((int k, double[] point) in points.Index())
        {
            double[] cells = new double[reduced.Conductivity.Cells];
            (double[] alone, double[] batched) = (new double[block.Entries], new double[block.Entries]);
            reduced.Conductivity.Evaluate(point, cells);
            reduced.CreateMapSolver(block).Solve(cells, alone);
            solver.Finish(k, batched);
            Assert.Equal(k != 2, reduced.Range.Contains(cells));
            Assert.Equal(alone, batched);
        }
    }

    [Fact]
    public void A_looser_tolerance_takes_a_smaller_basis_and_both_hold_at_every_extreme()
    {
        CondensedModel exact = Mixed().Condensed();
        ReducedModel loose = ReducedBasis.TryBuild(exact, 1e-4, double.PositiveInfinity);
        ReducedModel tight = ReducedBasis.TryBuild(exact, 1e-10, double.PositiveInfinity);
        (double[] low, double[] high) = tight.Range;
        double[][] corners =
            [.. Enumerable.Range(0, 16).Select(k => low.Select((l, q) => (k >> q & 1) == 0 ? l : high[q]).ToArray())];

        Assert.True(loose.Unknowns < tight.Unknowns);
        Assert.InRange(WorstError(loose, corners), 1e-10, 1e-4);
        Assert.InRange(WorstError(tight, corners), 0, 1e-10);
    }

    [Theory]
    [InlineData(1e-5, 1e-1)]
    [InlineData(1e-3, 1e4)]
    [InlineData(1.000001, 1.000002)]
    public void Very_wide_and_very_faint_laws_keep_the_tolerance_or_keep_the_exact_solver(double min, double max)
    {
        SolverChoice choice = Of((Lesion, new UniformLaw(min, max))).Choice(SolverKind.Reduced);

        if (choice.Model is ReducedModel reduced)
            Assert.InRange(WorstError(reduced, [[min], [max], .. reduced.Conductivity.Samples(20)]), 0, 1e-8);
        else
            Assert.Contains("solver.tolerance", choice.Note);
    }

    [Fact]
    public void One_shared_space_trains_as_small_and_as_true_a_basis_as_exact_solutions()
    {
        (Shape, Law)[] squares =
        [
            .. from i in Enumerable.Range(0, 4)
               let corner = new Point(0.3 * (i % 2) - 0.2, 0.3 * (i / 2) - 0.4)
               select (new Rectangle(corner, corner + new Point(0.3, 0.3)), new UniformLaw(0.5, 4)),
        ];
        CondensedModel exact = (Of(squares) with { MeshNodes = 30_000 }).Condensed();
        var range = ConductivityRange.Of(exact.Conductivity);
        double[][] points = [.. range.Points(inside: 20, corners: 40, seed: 9)];
        double error = 1e-9 * exact.Map(range.GeometricCentre).FrobeniusNorm;
        var shared = new KrylovSolutions(ReferenceProblem.Of(exact.Operator, range.GeometricCentre), error);

        ReducedModel quick = ReducedBasis.TryBuild(exact, 1e-8, double.PositiveInfinity);
        ReducedModel slow = ReducedBasis.TryBuild(exact, 1e-8, double.PositiveInfinity, mayIterate: false);

        Assert.True(shared.TryResolve(points, exact.Unknowns * 3 / 4));
        foreach ((Matrix energy, Matrix map) in shared.Energies(points).Zip(exact.Maps(points)))
            Assert.InRange((energy - exact.Operator.Offset - map).FrobeniusNorm, 0, error);
        Assert.NotEqual(slow.ErrorBound, quick.ErrorBound);
        Assert.InRange(quick.Unknowns, 1, slow.Unknowns + 8);
        foreach ((Matrix reduced, Matrix map) in quick.Maps(points).Zip(exact.Maps(points)))
            Assert.InRange((reduced - map).FrobeniusNorm, 0, quick.ErrorBound);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_basis_trained_without_condensing_keeps_the_tolerance_and_reaches_a_worker(bool electrodes)
    {
        Study study =
            Mixed() with { Electrodes = electrodes ? new ArcElectrodes([0, 50, 95, 170, 240], 12, 0.02) : null };
        SolverChoice choice = study.Choice(SolverKind.Full);
        double[][] samples = [.. choice.Model.Conductivity.Samples(20), [1, 300, 0.3, 3]];

        ReducedModel reduced = ReducedBasis.TryBuild((FullModel)choice.Model, 1e-8, double.PositiveInfinity);
        var shipped = (ForwardModel)MultilevelModel.LevelsOf(ModelCodec.Decode(ModelCodec.Encode(reduced)))[0].Model;

        Assert.InRange(reduced.Maps(samples).Zip(choice.Condensed.Maps(samples), Bodies.ErrorFrom).Max(), 0, 1e-8);
        Assert.InRange(reduced.Unknowns, 1, study.Model(SolverKind.Reduced).Unknowns + 8);
        Assert.Equal(reduced.Maps(samples).Select(map => map.Values), shipped.Maps(samples).Select(map => map.Values));
    }

    [Fact]
    public void A_sample_outside_the_validated_range_goes_to_the_condensed_solver()
    {
        var reduced = (ReducedModel)Mixed().Model(SolverKind.Reduced);
        double[] inside = [1, 3, 0.3, 3], outside = [1, 300, 0.3, 3];

        Assert.Equal(reduced.Exact.Map(outside).Values, reduced.Map(outside).Values);
        Assert.NotEqual(reduced.Exact.Map(inside).Values, reduced.Map(inside).Values);
    }

    [Theory]
    [InlineData(16, SolverKind.Condensed)]
    [InlineData(1_000_000, SolverKind.Reduced)]
    internal void Auto_builds_a_basis_only_when_the_samples_repay_it(long samples, SolverKind expected) =>
        Assert.Equal(expected, (Mixed() with { Sampling = new(Samples: samples) }).Model(SolverKind.Auto).Kind);

    [Fact]
    public void A_field_or_a_tolerance_below_round_off_falls_back_and_says_why()
    {
        SolverChoice field = WithField(logNormal: false).Choice(SolverKind.Reduced);
        SolverChoice strict = (Mixed() with { Solver = new(Tolerance: 1e-18) }).Choice(SolverKind.Reduced);

        Assert.Equal((SolverKind.Condensed, SolverKind.Condensed), (field.Model.Kind, strict.Model.Kind));
        Assert.Contains("field", field.Note);
        Assert.Contains("solver.tolerance", strict.Note);
    }

    [Fact]
    public void An_outline_of_thousands_of_vertices_is_left_to_the_full_solver()
    {
        var traced = new Polygon([.. Enumerable.Range(0, 4500).Select(k => 0.5 * Point.AtDegrees(360.0 * k / 4500))]);
        Study study = Of((traced, new UniformLaw(2, 3))) with { MeshNodes = 14_000 };

        SolverChoice choice = study.Choice(SolverKind.Auto);

        Assert.Equal((SolverKind.Full, null), (choice.Model.Kind, choice.Operator));
        Assert.Contains("too long to condense", choice.Note);
    }

    private double WorstError(ReducedModel reduced, double[][] samples)
    {
        double worst = samples.Chunk(100)
            .SelectMany(some => reduced.Maps(some).Zip(reduced.Exact.Maps(some), Bodies.ErrorFrom))
            .Max();
        output.WriteLine($"{reduced.Unknowns} vectors, worst error {worst:G2}");
        return worst;
    }
}
