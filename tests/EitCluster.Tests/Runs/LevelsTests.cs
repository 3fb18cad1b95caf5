using System.Text.Json.Nodes;
using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Runs;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.StudyFiles;
using EitCluster.Sampling;
using EitCluster.Tests.Cluster;
using Xunit.Abstractions;

namespace EitCluster.Tests.Runs;

public sealed class LevelsTests(ITestOutputHelper output) : IDisposable
{
    private const string Field = """
        { law = "lognormal-field", mu = 1.2, sigma = 0.7, covariance = "matern32", length = 0.3, terms = 6 }
        """;

    private const string Uniform = """{ law = "uniform", min = 2, max = 9 }""";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Over_100_seeds_of_a_small_field_the_interval_holds_the_finest_model_s_mean()
    {
        RunPlan plan = Plan("{ tolerance = 1e-2, order = 3 }", Field, "levels = 3");
        Levels levels = Levels.Of(plan, wanted: 3);
        Estimate truth = SerialSampler.Run(plan.Model, new(Samples: 1 << 13, Seed: 1000));
        Matrix cheapest = SerialSampler.Run(levels.All[^1].Model, new(Samples: 1 << 10)).Mean;
        double Error(Matrix mean) => (mean - truth.Mean).FrobeniusNorm / truth.Mean.FrobeniusNorm;

        // The runs stop by their own intervals, as users' do.
        Estimate[] runs = Dedicated.Map<int, Estimate>([.. Enumerable.Range(0, 100)], () =>
            seed => SerialSampler.Run(levels.Model, new(Samples: 1 << 12, Tolerance: 4e-3, Seed: (ulong)seed)));

        int held = runs.Count(run => Error(run.Mean) <= run.RelativeInterval);
        output.WriteLine($"{levels.Shares}: {held} of 100, with {runs.Average(run => run.Samples)} samples");
        Assert.InRange(held, 88, 100);
        Assert.InRange(truth.RelativeInterval, 0, runs.Average(run => run.RelativeInterval) / 4);
        Assert.True(Error(cheapest) > 4 * runs.Max(run => run.RelativeInterval), "The test could not see a bias.");
    }

    [Theory]
    [InlineData("{ tolerance = 1e-4 }", Field, "auto", "order ")]
    [InlineData("{ nodes = 4000 }", Field, "auto", "on a coarser mesh")]
    [InlineData("{ nodes = 4000 }", Uniform, "condensed", "a rough reduced basis")]
    public void Auto_finds_the_kind_of_model_that_pays(string mesh, string law, string solver, string level)
    {
        Levels levels = Levels.Of(Plan(mesh, law, "", solver), wanted: null);

        Assert.Contains(level, levels.Shares);
        Assert.InRange(levels.Gain.Value, 2, 1e4);
    }

    [Fact]
    public async Task A_cluster_and_a_resumed_run_give_the_local_bits_and_other_levels_are_refused()
    {
        string study = Write("{ nodes = 2000 }", Field, "levels = \"auto\", samples = 64");
        string address = $"{Loopback.FreeAddress()}";
        using Command local = await Command.Eit("run", study, "--out", folder["local"]).ExitsWith(0);
        using Command begun = await Command.Eit("run", study, "--out", folder["out"], "--samples", "16").ExitsWith(0);
        using Command worker = Command.Worker("--join", address);

        using Command eit =
            await Command.Eit("run", study, "--out", folder["out"], "--listen", address, "--threads", "0").ExitsWith(0);

        Assert.Equal(
            File.ReadAllBytes(folder["local/ntd_difference.npy"]), File.ReadAllBytes(folder["out/ntd_difference.npy"]));
        JsonNode sampling = JsonNode.Parse(File.ReadAllText(folder["out/summary.json"]))["sampling"];
        JsonArray levels = sampling["levels"].AsArray();
        Assert.Equal((16, 64), ((int)sampling["resumed_from"], (int)levels[0]["points"]));
        Assert.True((int)levels[^1]["points"] > 10 * 64, $"{levels}");
        Assert.Equal(levels.Count, StudyReader.Read(folder["out/study.toml"]).Sampling.Levels);

        Write("{ nodes = 2000 }", Field, "samples = 64");
        using Command other = await Command.Eit("run", study, "--out", folder["out"]).ExitsWith(ExitCode.BadInput);
        Assert.Matches("sampling.levels was .* and is now absent", other.Errors);
    }

    [Theory]
    [InlineData("samples = 1e6", "try sampling.levels = \"auto\"")]
    [InlineData("samples = 64", "")]
    [InlineData("samples = 64, levels = 2", "the study's model: 64 points")]
    [InlineData("samples = 64, levels = 8", "3 levels and not 8")]
    public void Check_names_the_levels_or_suggests_them_where_they_would_pay(string sampling, string expected)
    {
        RunPlan plan = Plan("{ tolerance = 1e-2, order = 3 }", Field, sampling);
        using var printed = new StringWriter();

        new Forecast(plan, plan.Study.Sampling).Print(printed);

        if (expected == "")
            Assert.DoesNotContain("levels", printed.ToString());
        else
            Assert.Contains(expected, printed.ToString());
    }

    [Theory]
    [InlineData("0", "at least 1")]
    [InlineData("9", "limit of 8")]
    [InlineData("2.5", "whole number")]
    [InlineData("\"many\"", "\"auto\" or a number")]
    public void Other_values_are_refused(string levels, string cause) => Assert.Contains(
        cause, Assert.Throws<InputException>(() => StudyReader.Read(Write("{}", Field, $"levels = {levels}"))).Message);

    private RunPlan Plan(string mesh, string law, string sampling, string solver = "auto") =>
        RunPlan.Of(StudyReader.Read(Write(mesh, law, sampling, solver)));

    private string Write(string mesh, string law, string sampling, string solver = "auto") => folder.Write(
        "field.toml",
        $$"""
        mesh = {{mesh}}
        currents = { frequencies = 3 }
        sampling = { {{sampling}} }
        solver = { kind = "{{solver}}" }
        sfem = { degree = 1 }
        detection = { grid = 8 }

        [[pixel]]
        shape = "disk"
        center = [0.3, 0.1]
        radius = 0.4
        conductivity = {{law}}
        """);
}
