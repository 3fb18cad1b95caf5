using System.Text.Json.Nodes;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.Reading;
using EitCluster.Reading.Arrays;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using EitCluster.Tests.Studies;

namespace EitCluster.Tests.Stored;

public class Format1Tests
{
    public static string Stored(string name) =>
        Path.Combine(Repository.Root, "tests", "EitCluster.Tests", "Stored", "format-1", name);

    [Fact]
    public void A_study_of_one_pixel_gets_the_documented_defaults()
    {
        Study study = StudyReader.Read(Stored("only-pixels.toml"));

        Assert.Equal(("only-pixels", 33_000, 50, null, null),
            (study.Title, study.MeshNodes, study.Frequencies, study.Blocks, study.SfemDegree));
        Assert.Equal(new SamplingSettings(SamplingMethod.Sobol, 4096, null, 1), study.Sampling);
        Assert.Equal(new SolverSettings(SolverKind.Auto, 1e-8), study.Solver);
        Assert.Equal(new DetectionSettings(128, 0.02, null), study.Detection);
        Assert.Equal(new Domain(new Disk(new Point(0, 0), 1), 1), study.Domain);
        Assert.Equal((null, null), (study.Noise, study.Electrodes));
    }

    [Theory]
    [InlineData("every-key.toml")]
    [InlineData("written-by-a-run.toml")]
    public void Every_key_of_a_study_reaches_its_setting(string name)
    {
        Pixel[] pixels =
        [
            new("a", new Disk(new(-1, 0), 0.2), new ConstantLaw(3)),
            new("b", new Ellipse(new(1, 0), 0.3, 0.1, 30), new UniformLaw(2, 4)),
            new("c", new Rectangle(new(-0.2, 0.5), new(0.2, 0.9)), new LogNormalLaw(1, 0.25)),
            new("d", new Polygon([new(-0.3, -0.9), new(0.3, -0.9), new(0, -0.5)]),
                new UniformFieldLaw(5, 0.2, new(CovarianceKind.Matern32, 0.3, 6))),
            new("e", new Sector(new(0, 0), 0.1, 0.3, 0, 120),
                new LogNormalFieldLaw(1.5, 0.3, new(CovarianceKind.Gaussian, 0.2))),
        ];
        var expected = new Study("Größe — café", pixels)
        {
            Domain = new Domain(new Ellipse(new(0, 0), 2, 1.5, 10), 0.5),
            Electrodes = new ArcElectrodes([45, 0, -45, -90, -135, -180, -225, -270], 12.5, 0.003),
            MeshNodes = 5000,
            Blocks = 2,
            Sampling = new SamplingSettings(SamplingMethod.MonteCarlo, 1_000_000, 1e-5, 9007199254740993),
            Solver = new SolverSettings(SolverKind.Reduced, 1e-9),
            SfemDegree = 2,
            Detection = new DetectionSettings(64, 0.05, 0.4),
            Noise = new NoiseSettings(0.002, 5, 7),
        };

        StudyText.AssertSame(expected, StudyReader.Read(Stored(name)));
    }

    [Fact]
    public void A_study_on_its_own_mesh_finds_its_region()
    {
        Study study = StudyReader.Read(Stored("own-mesh.toml"));

        Assert.Equal((6, 32), (study.MeshNodes, study.Domain.Shape.Measure));
        Assert.Equal([("lesion", 2)], study.Pixels.Select(pixel => (pixel.Name, pixel.Shape.Measure)));
    }

    [Fact]
    public async Task A_run_goes_on_from_its_checkpoint()
    {
        using var folder = new ScratchFolder();
        File.Copy(Stored("checkpoint.bin"), folder["checkpoint.bin"]);

        using Command eit = await Command.Eit("run", Stored("checkpointed.toml"), "--out", folder.Root).ExitsWith(0);

        JsonNode summary = JsonNode.Parse(File.ReadAllText(folder["summary.json"]));
        Assert.Equal(32, (int)summary["sampling"]["resumed_from"]);
        Assert.Equal(-0.09503143273374134, ArrayFile.Read(folder["ntd_difference.npy"])[0, 0], 1e-15);
        Assert.InRange(ArrayFile.Read(folder["ntd_deviation.npy"])[0, 0], 1e-4, 0.095);
    }

    /// <summary>The first release wrote the checkpoints at 64 samples, and then extended them to the results.</summary>
    [Theory]
    [InlineData("default-mesh")]
    [InlineData("field")]
    [InlineData("electrodes")]
    public async Task A_run_is_extended_on_its_own_mesh_to_the_result_that_its_release_gave(string name)
    {
        using var folder = new ScratchFolder();
        File.Copy(Stored($"runs/{name}.64.bin"), folder["checkpoint.bin"]);

        using Command eit = await Command.Eit(
            "run", Stored($"runs/{name}.toml"), "--samples", "128", "--out", folder.Root).ExitsWith(0);

        Assert.Equal(64, (int)JsonNode.Parse(File.ReadAllText(folder["summary.json"]))["sampling"]["resumed_from"]);
        Assert.InRange(Repository.Matrix(folder["ntd_difference.csv"])
            .ErrorFrom(Repository.Matrix(Stored($"runs/{name}.128.csv"))), 0, 1e-11);
        Assert.Equal(name == "default-mesh", eit.Errors.Contains("Keeping the checkpoint's mesh of 33,000 nodes"));
    }

    [Fact]
    public void Every_key_of_a_measurement_file_reaches_its_setting()
    {
        (string title, Measurements tank) = MeasurementFile.Read(Stored("tank.toml"));

        var electrodes = (ArcElectrodes)tank.Body.Electrodes;
        Assert.Equal(
            ("A plastic rod", 0.1, 11.25), (title, ((Disk)tank.Body.Domain.Shape).Radius, electrodes.WidthDegrees));
        Assert.Equal(Enumerable.Range(0, 16).Select(k => 90 - 22.5 * k), electrodes.AnglesDegrees);
        Assert.Equal([1, -1, 0], new[] { 0, 1, 2 }.Select(electrode => tank.Currents.Values[electrode, 0]));
        Assert.Equal(tank.Currents.Values.Values, tank.Pattern.Values.Values);
        Assert.Equal(0.0335602, tank.References[0].Values[0, 0]);
        Assert.Equal([2, 16, 16], Assert.Single(tank.Frames).Array.Shape.Order());
    }
}
