using System.Collections.Concurrent;
using EitCluster.Adaptivity;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Reading.StudyFiles;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;

namespace EitCluster.Tests.Forward;

/// <summary>Small studies and their models.</summary>
internal static class Bodies
{
    public static readonly Disk Lesion = new(new Point(0.35, 0.2), 0.25);

    private static readonly ConcurrentDictionary<string, Lazy<ReducedModel>> Examples = new();

    public static TheoryData<string> PaperExamples => ["one-disk", "l-shape", "three-disks", "disk-and-square"];

    public static Study Of(params (Shape Shape, Law Law)[] pixels) =>
        new("test", [.. pixels.Select((pixel, q) => new Pixel($"{q}", pixel.Shape, pixel.Law))])
        {
            MeshNodes = 3000,
            Frequencies = 9,
        };

    /// <summary>Pixels that touch, at a T-junction too, with every kind of law.</summary>
    public static Study Mixed() => Of(
        (new Rectangle(new Point(-0.6, -0.3), new Point(-0.3, 0.3)), new UniformLaw(0.1, 4)),
        (new Rectangle(new Point(-0.3, -0.1), new Point(0, 0.3)), new LogNormalLaw(1, 0.4)),
        (new Rectangle(new Point(-0.3, -0.3), new Point(0, -0.1)), new ConstantLaw(0.3)),
        (Lesion, new UniformLaw(2, 5)));

    public static Study WithField(bool logNormal, int terms = 4)
    {
        var covariance = new Covariance(CovarianceKind.Matern32, 0.2, terms);
        return Of(
            (Lesion, logNormal ? new LogNormalFieldLaw(1, 0.4, covariance) : new UniformFieldLaw(4, 0.8, covariance)),
            (new Sector(Lesion.Center, Lesion.Radius, 0.35, 120, 240), new UniformLaw(2, 3)));
    }

    public static Study Example(string name) => StudyReader.Read(Repository.Example(name), Assert.Fail);

    /// <summary>With the paper's own mesh and sampling.</summary>
    public static Study Paper(string name) => Example("paper/" + name);

    /// <summary>At the paper's full size, and so built only once.</summary>
    public static ReducedModel ReducedExample(string name) =>
        Examples.GetOrAdd(name, _ => new(() => (ReducedModel)Paper(name).Model(SolverKind.Reduced))).Value;

    public static CondensedModel CondensedExample(string name) => (CondensedModel)ReducedExample(name).Exact;

    public static Discretisation Body(this Study study) =>
        MeshDesign.Choose(study).Choice is var (mesh, order, _) ? Discretisation.Of(study, mesh, order) : null;

    public static RandomConductivity ConductivityOn(this Study study, Discretisation body) =>
        new PixelLaws(study, body.Mesh).On(body.Basis);

    /// <summary>Λ for any weights of the elements, by a plain solve.</summary>
    public static Matrix Map(this BoundaryProblem problem, double[] weights) =>
        problem.Loads().TransposeTimes(new SparseCholesky(problem.Tree).Factor(weights).Solve(problem.Loads()));

    public static CondensedModel Condensed(this Study study) => (CondensedModel)study.Model(SolverKind.Condensed);

    public static ForwardModel Model(this Study study, SolverKind kind) => study.Choice(kind).Model;

    public static SolverChoice Choice(this Study study, SolverKind kind)
    {
        Discretisation body = study.Body();
        RandomConductivity conductivity = study.ConductivityOn(body);
        return SolverChoice.Of(body, conductivity, study.Solver with { Kind = kind }, study.Sampling.Samples);
    }

    public static double[][] Samples(this RandomConductivity conductivity, int count, ulong seed = 7) =>
    [
        .. Enumerable.Range(0, count).Select(sample =>
        {
            double[] point = new double[conductivity.Variables], cells = new double[conductivity.Cells];
            new MonteCarloSequence(seed).Draw(sample, point);
            conductivity.Evaluate(point, cells);
            return cells;
        }),
    ];

    public static Matrix Sum(this IEnumerable<Matrix> terms) => terms.Aggregate((sum, term) => sum + term);

    public static double ErrorFrom(this Matrix actual, Matrix expected) =>
        (actual - expected).FrobeniusNorm / expected.FrobeniusNorm;

    /// <summary>In the order of quadratic forms.</summary>
    public static void AssertAtMost(Matrix lower, Matrix upper) =>
        Assert.InRange(SymmetricEigen.Of(upper - lower).Values[^1], -1e-11 * lower.FrobeniusNorm, double.MaxValue);
}
