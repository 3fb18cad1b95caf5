using EitCluster.Detection;
using EitCluster.FiniteElements;
using EitCluster.Fitting;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Tests.Forward;
using static EitCluster.Tests.Detection.Phantoms;

namespace EitCluster.Tests.Fitting;

public class BoundedFitTests
{
    public static TheoryData<string> Examples => ["one-disk", "l-shape", "disk-and-square", "three-disks"];

    [Theory]
    [MemberData(nameof(Examples))]
    public void Clean_data_give_the_shapes(string example) =>
        AssertFinds(Fit(Repository.Reference(example), UnitDisk, level: 0), Example(example).Truth, overlap: 0.85);

    [Theory]
    [MemberData(nameof(Examples))]
    public void With_noise_of_a_thousandth_the_inclusions_stay_apart(string example)
    {
        for (ulong seed = 1; seed <= 5; seed++)
            AssertFinds(Fit(Repository.Reference(example), UnitDisk, 1e-3, seed), Example(example).Truth, overlap: 0.8);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    public void A_metal_and_a_plastic_disk_together_get_their_labels(double level)
    {
        (Disk metal, Disk plastic) = (Round(0.4, 0.2, 0.2), Round(-0.3, -0.3, 0.25));
        (Matrix difference, _) = Simulate(Disk.Unit, 1, (metal, 1e6), (plastic, 1e-6));

        FittedShapes found = Fit(difference, UnitDisk, level);

        Assert.Equal(2, found.Inclusions.Count);
        Assert.InRange(found.Labels.Where(label => label == FittedShapes.Conductive).Overlap([metal]), 0.9, 1);
        Assert.InRange(found.Labels.Where(label => label == FittedShapes.Resistive).Overlap([plastic]), 0.9, 1);
    }

    [Theory]
    [InlineData(1.05, 0.3, 0.25)]
    [InlineData(0.5, 0.0, 0.3)]
    public void A_faint_disk_and_a_deep_one_get_their_own_contrasts(double ratio, double x, double radius)
    {
        Disk disk = Round(x, 0, radius);

        FitResult fit = BoundedFit.Of(DiskInclusion.Map(disk.Center, radius, ratio, 50), UnitDisk, 0);

        AssertFinds(FittedShapes.On(new ImageGrid(Disk.Unit, 128), fit), [disk], overlap: 0.9);
        Assert.InRange(Math.Log(Assert.Single(fit.Found).Ratio) / Math.Log(ratio), 0.85, 1.15);
        Assert.InRange(fit.ValueAt(disk.Center) / Math.Log(ratio), 0.7, 1.3);
    }

    [Theory]
    [InlineData(0.8, 0.12, 0.85)]
    [InlineData(0.4, 0.03, 0.6)]
    public void A_disk_of_a_few_cells_or_less_still_gets_its_outline(double x, double radius, double overlap)
    {
        Disk disk = Round(x, 0, radius);

        FitResult fit = BoundedFit.Of(DiskInclusion.Map(disk.Center, radius, 4, 50), UnitDisk, 0);

        AssertFinds(FittedShapes.On(new ImageGrid(Disk.Unit, 256), fit), [disk], overlap);
    }

    [Theory]
    [InlineData(3)]
    [InlineData(0.3)]
    public void A_ring_gets_its_hole(double ratio)
    {
        (Disk outer, Disk inner) = (Round(0.1, 0, 0.6), Round(0.15, 0, 0.35));
        (Matrix difference, _) = Simulate(Disk.Unit, 1, (outer, ratio), (inner, 1));

        AssertFinds(Fit(difference, UnitDisk, 1e-4), [new Hollow(outer, [inner])], overlap: 0.8);
    }

    [Fact]
    public void Neither_the_domain_nor_its_units_matter()
    {
        var (domain, target) = (new Rectangle(new Point(100, 0), new Point(400, 200)), Round(310, 120, 30));
        (Matrix difference, IBackground background) = Simulate(domain, 1e-3, (target, 0.2));

        AssertFinds(Fit(difference, background, 1e-3), [target], overlap: 0.85);
    }

    [Fact]
    public void A_domain_may_have_more_corners_than_the_fit_has_nodes()
    {
        IEnumerable<double> angles = Enumerable.Range(0, 900).Select(k => Math.Tau * k / 900);
        var domain = new Polygon([.. angles.Select(t => Point.Polar(1 + 0.15 * Math.Cos(3 * t), t))]);
        Disk target = Round(0.3, 0.2, 0.25);
        (Matrix difference, IBackground background) = Simulate(domain, 1, (target, 5));

        AssertFinds(Fit(difference, background, 1e-3), [target], overlap: 0.85);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0)]
    public void Pure_noise_gives_empty_labels_whether_or_not_it_is_declared(double declared)
    {
        var random = new Random(7);
        for (int trial = 0; trial < 3; trial++)
        {
            Matrix noise = Matrix.Create(100, 100, (_, _) => 1e-4 * Math.Sqrt(12) * (random.NextDouble() - 0.5));

            FitResult fit = BoundedFit.Of(noise, UnitDisk, 1e-4 * declared);

            Assert.Empty(fit.Found);
            Assert.Equal(0, fit.ValueAt(default));
        }
    }

    [Fact]
    public void The_same_data_give_the_same_bits()
    {
        Matrix clean = Repository.Reference("one-disk");

        FittedShapes[] fits = [Fit(clean, UnitDisk, 1e-2), Fit(clean, UnitDisk, 1e-2)];

        Assert.Equal(fits[0].Values.Values, fits[1].Values.Values);
        Assert.Equal(fits[0].Labels.Values, fits[1].Labels.Values);
    }

    private static FittedShapes Fit(Matrix clean, IBackground background, double level, ulong seed = 1)
    {
        double noise = level * NoiseModel.SpectralNorm(clean) / NoiseModel.NormPerDeviation(clean.Rows);
        FitResult fit = BoundedFit.Of(NoiseModel.Add(clean, level, seed), background, noise);
        return FittedShapes.On(new ImageGrid(background.Domain, 128), fit);
    }

    private static void AssertFinds(FittedShapes found, Shape[] truth, double overlap)
    {
        Assert.Equal(truth.Length, found.Inclusions.Count);
        Assert.InRange(found.Mask.Overlap(truth), overlap, 1);
    }

    /// <summary>The difference of two plain finite-element solves, on a mesh that follows the inclusions.</summary>
    private static (Matrix Difference, IBackground Background) Simulate(
        Shape domain, double conductivity, params (Shape Shape, double Ratio)[] inclusions)
    {
        Mesh mesh = Mesher.Build(domain, [.. inclusions.Select(inclusion => inclusion.Shape)], 8000);
        var problem = BoundaryProblem.Fourier(new Basis(mesh, 1), 50, domain);
        double[] weights = problem.Weights([conductivity]);
        foreach ((int t, Simplex triangle) in mesh.Cells.Index().Where(t => t.Item.Region > 0))
            weights[t] *= inclusions[triangle.Region - 1].Ratio;
        var background = new MeshBackground(problem, domain, [conductivity]);
        return (problem.Map(weights) - background.Map, background);
    }
}
