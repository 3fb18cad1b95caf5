using System.Text.Json.Nodes;
using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Runs;
using EitCluster.Studies;
using EitCluster.Tests.Studies;

namespace EitCluster.Tests.Commands;

public class CheckCommandTests
{
    private const string Small = "mesh.nodes = 1500\ncurrents.frequencies = 6\ndetection.grid = 16\n";
    private const string Lesion = StudyText.Disk;

    private const string Bubble = """
        [[pixel]]
        name = "bubble"
        shape = "disk"
        center = [-0.4, 0]
        radius = 0.2
        conductivity = 0.25

        """;

    private const string Ring = """
        [[pixel]]
        shape = "sector"
        center = [0, 0]
        radii = [0.3, 0.5]
        angles = [0, 360]
        conductivity = 2

        """;

    [Fact]
    public async Task The_check_writes_nothing_and_foretells_the_run()
    {
        using var folder = new ScratchFolder();
        string[] study = [folder.Write("a.toml", Small + Lesion), "--samples", "100"];
        Task<Command> Eit(string command) =>
            Command.Product("eit", [command, .. study], start => start.WorkingDirectory = folder.Root).ExitsWith(0);

        using Command check = await Eit("check");
        Assert.Single(Directory.GetFileSystemEntries(folder.Root));
        using Command run = await Eit("run");

        JsonNode summary = JsonNode.Parse(File.ReadAllText(folder["results/a/summary.json"]));
        Assert.Contains($" {(int)summary["mesh"]["nodes"]:N0} nodes", check.Output);
        Assert.Contains($" {summary["solver"]["kind"]}: ", check.Output);
        Assert.Contains($" {summary["sampling"]["samples"]} samples", check.Output);
        Assert.Contains("rounded up from 100", check.Output);
        Assert.Empty(check.Errors);
    }

    [Fact]
    public async Task A_fault_that_shows_only_on_the_mesh_is_refused_too()
    {
        const string Field = "{ law = 'uniform-field', mean = 1, sd = 0.9, covariance = 'gaussian', length = 0.1 }";
        using var folder = new ScratchFolder();
        string study = folder.Write("a.toml", Small + Bubble.Replace("0.25", Field));

        using Command check = await Command.Eit("check", study).ExitsWith(ExitCode.BadInput);

        Assert.Contains("a.toml:4: pixel \"bubble\"", check.Errors);
        Assert.Empty(check.Output);
    }

    [Theory]
    [InlineData(Lesion, "mean 10, harmonic mean 9.9666", "condition (a) holds", "α = 8.97")]
    [InlineData(Bubble, "0 random variables", "condition (b) holds", "α = 0.75")]
    [InlineData(Lesion + Bubble, "neither condition", "pixel \"lesion\" is conductive and pixel \"bubble\" resistive")]
    [InlineData("domain.conductivity = 9.98\n" + Lesion, "neither condition", "\"lesion\" needs a harmonic mean above")]
    [InlineData("detection.contrast = 0.8\n" + Bubble, "contrast = 0.8 is above that")]
    [InlineData(Ring, "encloses background")]
    [InlineData("electrodes.count = 8\n" + Lesion, "7 patterns on 8 electrodes", "with electrodes")]
    [InlineData("sfem.degree = 0\n" + Lesion, "skipped")]
    [InlineData("sampling.tolerance = 1e-6\n" + Lesion, "until the error is below 1.0e-6", "degree 3, with 4 polyn")]
    public void The_forecast_says_what_holds(string study, params string[] statements)
    {
        string forecast = ForecastOf(study);

        Assert.All(statements, statement => Assert.Contains(statement, forecast));
    }

    [Fact]
    public void A_study_that_meets_the_hypotheses_gets_no_caveat() =>
        Assert.StartsWith("  theorems", ForecastOf(Lesion).TrimEnd().Split('\n')[^1]);

    private static string ForecastOf(string text)
    {
        Study study = StudyText.Read(Small + text);
        using var output = new StringWriter();
        new Forecast(RunPlan.Of(study), study.Sampling).Print(output);
        return output.ToString();
    }
}
