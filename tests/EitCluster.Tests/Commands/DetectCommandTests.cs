using System.Text.Json.Nodes;
using System.Xml.Linq;
using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Results;
using EitCluster.Detection;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Tests.Reports;

namespace EitCluster.Tests.Commands;

public sealed class DetectCommandTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_noisy_matrix_gives_its_sign_its_noise_level_and_images_the_right_way_up()
    {
        Matrix clean = DiskInclusion.Map(new Point(-0.4, 0.3), 0.25, 0.2, 16);
        CsvFile.Write(scratch["L.csv"], NoiseModel.Add(clean, 1e-3, seed: 1));

        using var eit = Command.Eit("detect", scratch["L.csv"], "--grid", "40", "--out", scratch["out"]);
        await eit.ExitsWith(ExitCode.Done);

        JsonNode detection = JsonNode.Parse(File.ReadAllText(scratch["out/summary.json"]))["detection"];
        Assert.Contains("found 1 resistive inclusion", eit.Output);
        Assert.Equal("", eit.Errors);
        Assert.Equal("resistive", (string)detection["sign"]);
        Assert.InRange((double)detection["noise_level"], 0.8e-3, 1.25e-3);
        string[] masks = ["factorization_mask", "monotonicity_mask", "monotonicity_nonlinear_mask", "labels"];
        foreach (string name in masks)
        {
            Matrix mask = ArrayFile.Read(scratch[$"out/{name}.npy"]);
            Assert.Equal((1, 0, 0, 0), (mask[14, 12], mask[14, 37], mask[37, 14], mask[0, 0]));
        }

        foreach (string name in new[] { "factorization", "monotonicity", "fit" })
        {
            Matrix image = ArrayFile.Read(scratch[$"out/{name}.npy"]);
            Assert.True(double.IsNaN(image[0, 0]));
            Assert.True(Math.Abs(image[14, 12]) > 10 * Math.Abs(image[31, 28]));
        }
    }

    [Fact]
    public void A_studys_known_backgrounds_are_drawn_and_its_pixels_are_not()
    {
        var request = new DetectRequest("L.csv", null, Repository.Example("head"), null, null, null, null);

        var origin = MatrixOrigin.Of(request, new Matrix(100, 100), _ => { });

        Assert.NotEmpty(origin.Scene.Layers);
        Assert.Empty(origin.Scene.Truth);
    }

    [Fact]
    public async Task Columns_in_another_order_than_the_rows_do_not_pass_for_noise_in_silence()
    {
        Matrix clean = DiskInclusion.Map(new Point(-0.4, 0.3), 0.25, 0.2, 3);
        CsvFile.Write(scratch["L.csv"], Matrix.Create(6, 6, (i, j) => clean[i, 5 - j]));

        using var eit = Command.Eit("detect", scratch["L.csv"], "--grid", "8", "--out", scratch["out"]);
        await eit.ExitsWith(ExitCode.Done);

        Assert.Contains("in the same order", eit.Errors);
    }

    [Fact]
    public void A_tank_is_drawn_with_its_electrodes_numbered_as_its_file_says()
    {
        string tank = Path.Combine(Repository.Root, "tests", "EitCluster.Tests", "Stored", "format-1", "tank.toml");

        DetectCommand.Run(Request(tank) with { Grid = 48 }, TextWriter.Null);

        JsonNode detection = JsonNode.Parse(File.ReadAllText(scratch["out/summary.json"]))["detection"];
        JsonNode rod = Assert.Single(detection["inclusions"].AsArray());
        Assert.Equal("resistive", (string)rod["sign"]);
        Assert.Equal(0.04, (double)rod["center"][0], tolerance: 0.005);
        Assert.Equal(0.03, (double)rod["center"][1], tolerance: 0.005);
        ResultsPage.AssertDescribes(scratch["out/summary.json"]);

        // Sixteen, clockwise from the top. In a figure y runs downwards.
        Point[] numbers = [.. Enumerable.Range(1, 16).Select(e => Place($"{e}", scratch["out/figures/labels.svg"]))];
        Assert.Equal(numbers[0], numbers.MinBy(number => number.Y));
        Assert.Equal(numbers[4], numbers.MaxBy(number => number.X));
    }

    [Theory]
    [InlineData("--grid", "100000")]
    [InlineData("--noise-level", "-1")]
    [InlineData("--contrast", "nan")]
    public async Task A_bad_flag_is_named(string flag, string value)
    {
        string matrix = scratch.Write("L.csv", "1,0\n0,1\n");
        using var eit = Command.Eit("detect", matrix, flag, value, "--out", scratch["out"]);

        await eit.ExitsWith(ExitCode.BadInput);

        Assert.Contains(flag, eit.Errors);
        Assert.False(Directory.Exists(scratch["out"]));
    }

    [Fact]
    public void An_odd_matrix_is_refused_because_currents_come_in_pairs()
    {
        DetectRequest request = Request(scratch.Write("L.csv", "1,0,0\n0,1,0\n0,0,1\n"));

        var refusal = Assert.Throws<InputException>(() => DetectCommand.Run(request, TextWriter.Null));

        Assert.Contains("come in pairs", refusal.Message);
    }

    [Fact]
    public void A_matrix_in_the_wrong_units_gets_a_warning_in_the_summary_and_the_report()
    {
        NpyFile.Write(scratch["L.npy"], 1000 * DiskInclusion.Map(new Point(0.3, 0), 0.3, 4, 6));

        DetectCommand.Run(Request(scratch["L.npy"]), TextWriter.Null);

        Assert.Contains("Check its units", File.ReadAllText(scratch["out/summary.json"]));
        Assert.Contains("Check its units", File.ReadAllText(scratch["out/report.html"]));
    }

    [Fact]
    public void Its_own_results_are_replaced_and_no_others()
    {
        DetectRequest request = Request(scratch.Write("L.csv", "0,0\n0,0\n"));
        DetectCommand.Run(request, TextWriter.Null);
        DetectCommand.Run(request with { Grid = 9 }, TextWriter.Null);
        string foreign = scratch.Write("out/summary.json", "{\"mine\": true}");

        Assert.Throws<InputException>(() => DetectCommand.Run(request, TextWriter.Null));

        Assert.Equal("{\"mine\": true}", File.ReadAllText(foreign));
        Assert.Equal(9, ArrayFile.Read(scratch["out/labels.npy"]).Rows);
    }

    private static Point Place(string text, string figure)
    {
        XElement label = XDocument.Load(figure).Descendants()
            .Single(e => e.Name.LocalName == "text" && e.Value == text);
        string[] parts = label.Attribute("transform").Value.Split('(', ' ', ')');
        return new Point(double.Parse(parts[1]), double.Parse(parts[2]));
    }

    private DetectRequest Request(string input) => new(input, scratch["out"], null, null, null, null, Grid: 8);
}
