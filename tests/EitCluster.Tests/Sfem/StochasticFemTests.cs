using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Sampling;
using EitCluster.Sfem;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using Xunit.Abstractions;
using static EitCluster.Tests.Forward.Bodies;
using static EitCluster.Tests.LinearAlgebra.RandomMatrices;

namespace EitCluster.Tests.Sfem;

public class StochasticFemTests(ITestOutputHelper output)
{
    [Theory]
    [InlineData("one-disk", 8, 4e-4)]
    [InlineData("three-disks", 8, 4e-4)]
    [InlineData("l-shape", 8, 1e-3)]
    [InlineData("disk-and-square", 3, 1e-3)]
    public void The_papers_studies_match_their_references(string name, int degree, double tolerance)
    {
        ReducedModel model = ReducedExample(name);
        SfemSolution sfem = StochasticFem.Solve(model.Operator, model.Conductivity, degree).Solution;
        output.WriteLine($"{sfem.Map.ErrorFrom(Repository.Reference(name)):G2} after {sfem.Iterations} iterations");

        Assert.Equal(degree, sfem.Degree);
        AssertClose(Repository.Reference(name), sfem.Map, tolerance);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Sfem_with_one_pixel_equals_Gauss_quadrature(int degree)
    {
        var law = new UniformLaw(0.05, 6);
        CondensedModel model = Of((Lesion, law)).Condensed();

        AssertClose(GaussRules.Mean(law, degree + 1, s => model.Map([s])), Solve(model, degree).Map, 1e-10);
    }

    [Fact]
    public void A_log_normal_disk_matches_Gauss_Hermite_quadrature_of_the_exact_series()
    {
        var law = new LogNormalLaw(1.2, 0.8);
        Matrix exact = GaussRules.Mean(law, 30, s => DiskInclusion.Map(Lesion.Center, Lesion.Radius, s, 50));
        CondensedModel model = (Paper("one-disk") with { Pixels = [new Pixel("lesion", Lesion, law)] }).Condensed();
        SfemSolution sfem = Solve(model, 5);
        Estimate sampled = SerialSampler.Run(model, new SamplingSettings());
        output.WriteLine($"SFEM {sfem.Map.ErrorFrom(exact):G2}, samples {sampled.Mean.ErrorFrom(exact):G2}");

        AssertClose(exact, sfem.Map, 1e-3);
        AssertClose(exact, sampled.Mean, 1e-3);
        Assert.True(CrossCheck.Of(sampled, sfem, solverError: 0).Agrees);
    }

    [Fact]
    public void The_mean_rises_with_the_degree_towards_L_and_the_truncation_estimate_covers_the_rest()
    {
        Study study = Mixed() with { MeshNodes = 1200 };
        CondensedModel model = study.Condensed();
        IMapSolver solver = model.CreateMapSolver(CurrentBlock.Whole(model.Currents));
        Matrix Over(int pixel, Func<double, Matrix> map) =>
            GaussRules.Mean(study.Pixels[pixel].Law, 16 - 3 * pixel, map);
        Matrix exact = Over(0, a => Over(1, b => Over(3, c =>
        {
            double[] entries = new double[CurrentBlock.Whole(model.Currents).Entries];
            solver.Solve([a, b, 0.3, c], entries);
            return CurrentBlock.Unpack(model.Currents, entries);
        })));

        Matrix previous = model.Map(model.Conductivity.Means());
        foreach (int degree in (int[])[1, 2, 3, 4, 6])
        {
            SfemSolution sfem = Solve(model, degree);
            AssertAtMost(previous, sfem.Map);
            AssertAtMost(sfem.Map, exact);
            Assert.InRange((exact - sfem.Map).FrobeniusNorm / sfem.Truncation, 0.01, 1);
            previous = sfem.Map;
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_field_agrees_with_its_samples_far_more_closely_than_with_its_mean_conductivity(bool logNormal)
    {
        CondensedModel model = (WithField(logNormal) with { MeshNodes = 1200 }).Condensed();
        SfemSolution sfem = Solve(model, 3);
        Estimate sampled = SerialSampler.Run(model, new SamplingSettings());
        var check = CrossCheck.Of(sampled, sfem, solverError: 0);

        Assert.True(check.Agrees, $"{check}");
        Assert.True(
            check.Allowance < (sampled.Mean - model.Map(model.Conductivity.Means())).FrobeniusNorm / 10, $"{check}");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_field_with_a_very_long_correlation_length_is_a_random_constant(bool logNormal)
    {
        var covariance = new Covariance(CovarianceKind.Gaussian, 1e4);
        (Law field, Law constant) = logNormal
            ? (new LogNormalFieldLaw(1, 0.5, covariance), new LogNormalLaw(1, 0.5))
            : ((Law)new UniformFieldLaw(4, Math.Sqrt(3), covariance), (Law)new UniformLaw(1, 7));

        AssertClose(
            Solve(Of((Lesion, constant)).Condensed(), 4).Map, Solve(Of((Lesion, field)).Condensed(), 4).Map, 1e-6);
    }

    [Fact]
    public void A_basis_too_large_for_memory_lowers_the_degree_and_says_so()
    {
        static Point Corner(int i, int j) => new(0.1 * i - 0.3, 0.1 * j - 0.3);
        Study study = Of(
        [
            .. from i in Enumerable.Range(0, 6)
               from j in Enumerable.Range(0, 6)
               select ((Shape)new Rectangle(Corner(i, j), Corner(i + 1, j + 1)), (Law)new UniformLaw(2, 3)),
        ]);
        CondensedModel model = (study with { MeshNodes = 1200, Frequencies = 4 }).Condensed();

        (int degree, string note) = StochasticFem.Plan(model.Operator, model.Conductivity, 20);

        Assert.InRange(degree, 1, 4);
        Assert.Contains($"lowered from 20 to {degree}", note);
    }

    [Theory]
    [InlineData(0, 3, 1)]
    [InlineData(1, 8, 9)]
    [InlineData(3, 3, 20)]
    [InlineData(9, 3, 220)]
    public void The_basis_has_a_binomial_number_of_polynomials(int variables, int degree, int size) =>
        Assert.Equal((size, size), (new ChaosBasis(variables, degree).Size, (int)ChaosBasis.Count(variables, degree)));

    private static SfemSolution Solve(CondensedModel model, int degree)
    {
        SfemSolution solution = StochasticFem.Solve(model.Operator, model.Conductivity, degree).Solution;
        Assert.Equal(degree, solution.Degree);
        return solution;
    }
}
