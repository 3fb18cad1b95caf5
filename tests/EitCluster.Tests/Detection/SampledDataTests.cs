using EitCluster.Detection;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;
using EitCluster.Sampling;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using Xunit.Abstractions;

namespace EitCluster.Tests.Detection;

/// <summary>Detection on what the solvers give, with the errors of a mesh, a reduced basis and few samples.</summary>
public class SampledDataTests(ITestOutputHelper output)
{
    private static readonly SamplingSettings Few = new(SamplingMethod.MonteCarlo, Samples: 32);

    [Theory]
    [InlineData("one-disk", 0.85, 0.80)]
    [InlineData("l-shape", 0.80, 0.65)]
    [InlineData("disk-and-square", 0.80, 0.50)]
    [InlineData("three-disks", 0.70, 0.40)]
    public void The_reduced_solver_gives_masks_as_good_as_the_condensed(string example, double shape, double bound)
    {
        Study study = Bodies.Example(example);
        Shape[] truth = [.. study.Pixels.Select(pixel => pixel.Shape)];

        DetectionResult exact = Detect(study, Phantoms.UnitDisk, Bodies.CondensedExample(example), noise: null);
        DetectionResult reduced = Detect(study, Phantoms.UnitDisk, Bodies.ReducedExample(example), noise: null);

        (double[] expected, double[] actual) = (Overlaps(exact, truth), Overlaps(reduced, truth));
        Assert.All(expected.Zip(actual), pair => Assert.InRange(pair.Second, pair.First - 0.02, 1));
        Assert.InRange(Math.Min(expected[0], actual[0]), shape, 1);
        Assert.InRange(Math.Min(expected[1], actual[1]), bound, 1);
        Phantoms.AssertBallsInsidePass(exact, truth);
        Phantoms.AssertBallsInsidePass(reduced, truth);
    }

    [Theory]
    [InlineData("ellipse", 4)]
    [InlineData("square", 0.2)]
    [InlineData("electrodes", 4)]
    [InlineData("electrodes", 0.2)]
    public void An_inclusion_is_found_in_other_bodies(string kind, double ratio)
    {
        const double Background = 0.3;
        var inclusion = new Ellipse(new Point(0.35, 0.15), 0.32, 0.2, 30);
        Shape domain = kind switch
        {
            "ellipse" => new Ellipse(default, 1.3, 0.8, 0),
            "square" => new Rectangle(new Point(-1, -1), new Point(1, 1)),
            _ => Disk.Unit,
        };
        var ring = new ArcElectrodes([.. Enumerable.Range(0, 32).Select(e => 11.25 * e)], 5, 0.01);
        var study = new Study(kind, [new Pixel("inclusion", inclusion, new ConstantLaw(ratio * Background))])
        {
            Domain = new Domain(domain, Background),
            Electrodes = kind == "electrodes" ? ring : null,
            MeshNodes = 8000,
            Frequencies = 16,
            Detection = new DetectionSettings(Grid: 64, BallRadius: 0.04),
        };

        DetectionResult found = Detect(study);

        double[] overlaps = Overlaps(found, inclusion);
        Assert.Equal(ratio > 1 ? AnomalySign.Conductive : AnomalySign.Resistive, found.Sign);
        Assert.InRange(overlaps[0], 0.8, 1);
        Assert.InRange(overlaps[1], 0.8, 1);
        Phantoms.AssertBallsInsidePass(found, inclusion);
    }

    [Theory]
    [InlineData(1e3, 1e-3, 0)]
    [InlineData(1e3, 1e-3, 1e-3)]
    [InlineData(1.5, 0.1, 0)]
    [InlineData(1.5, 0.1, 1e-3)]
    [InlineData(20, 0.8, 0)]
    [InlineData(20, 0.8, 1e-3)]
    public void The_indefinite_variant_encloses_both_signs(double conductive, double resistive, double level)
    {
        Shape[] truth = [Phantoms.Round(-0.4, 0.3, 0.2), new Rectangle(new Point(0.1, -0.55), new Point(0.55, -0.2))];
        Pixel[] pixels =
            [new("a", truth[0], new ConstantLaw(conductive)), new("b", truth[1], new ConstantLaw(resistive))];
        var study = new Study("both", pixels)
        {
            MeshNodes = 8000,
            Frequencies = 24,
            Detection = new DetectionSettings(Grid: 64),
            Noise = new NoiseSettings(level),
        };

        DetectionResult found = Detect(study, noise: study.Noise);

        Assert.True(found.IsIndefinite);
        Assert.Equal(AnomalySign.Both, found.Sign);
        Assert.InRange(Overlaps(found, truth)[1], 0.3, 1);
        Phantoms.AssertBallsInsidePass(found, truth);
    }

    private static DetectionResult Detect(Study study, NoiseSettings noise = null)
    {
        Discretisation body = study.Body();
        CondensedModel model = Condensation.Of(body, study.ConductivityOn(body));
        return Detect(study, body.Background, model, noise);
    }

    private static DetectionResult Detect(Study study, IBackground background, ForwardModel model, NoiseSettings noise)
    {
        Contrast contrast = ContrastConditions.Of(
            model.Conductivity, _ => (study.Domain.Conductivity, study.Domain.Conductivity)).Anomaly;
        Matrix difference = NoiseModel.Add(SerialSampler.Run(model, Few).Mean, noise?.Level ?? 0, seed: 1);
        var options = DetectionOptions.Of(study.Detection, contrast, noise);
        return Detector.Detect(difference, background, options, Phantoms.EmptyFit);
    }

    private double[] Overlaps(DetectionResult found, params Shape[] truth)
    {
        Image<bool>[] masks = [found.FactorizationMask, found.MonotonicityMask, found.NonlinearMask];
        double[] overlaps = Array.ConvertAll(masks, mask => mask.Overlap(truth));
        output.WriteLine(string.Join(' ', overlaps.Select(overlap => $"{overlap:F3}")));
        return overlaps;
    }
}
