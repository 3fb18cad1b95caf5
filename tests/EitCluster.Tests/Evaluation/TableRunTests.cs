using System.Text.Json.Nodes;
using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Runs;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;
using EitCluster.Reading.StudyFiles;
using EitCluster.Sampling;
using EitCluster.Studies;
using EitCluster.Tests.Cluster;
using static EitCluster.Tests.LinearAlgebra.RandomMatrices;

namespace EitCluster.Tests.Evaluation;

public sealed class TableRunTests : IDisposable
{
    private const string Body = "[detection]\ngrid = 8\n[solver]\nkind = 'reduced'\n" + EvaluateCommandTests.TwoDisks;
    private const string Table = "[sampling]\ntable = 'draws.csv'\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task A_table_of_a_runs_own_samples_gives_its_mean_and_deviation_and_is_kept_with_its_results()
    {
        Study study = Read("[sampling]\nsamples = 64\n");
        (var plan, RunPlan run) = (new SamplingPlan(study.Sampling, study.Currents, 1), RunPlan.Of(study));
        double[] cells = new double[3];
        folder.Write("draws.csv", string.Concat(Enumerable.Range(0, 64).Select(sample =>
        {
            run.Conductivity.Evaluate(plan.Point(sample, 2), cells);
            return $"{cells[0]},{cells[2]}\n";
        })));

        await Run(study, "laws");
        JsonNode summary = await Run(Read(Table), "table");
        JsonNode again = await Run(StudyReader.Read(folder["table/study.toml"]), "table");

        foreach (string name in (string[])["ntd_difference.npy", "ntd_deviation.npy"])
            AssertClose(ArrayFile.Read(folder["laws/" + name]), ArrayFile.Read(folder["table/" + name]), 1e-14);
        Assert.Equal(("table", 64), ((string)summary["sampling"]["method"], (int)again["sampling"]["resumed_from"]));
        Assert.Equal("skipped", (string)summary["cross_check"]["verdict"]);
        Assert.Matches("SFEM needs independent laws.*two-sided bound holds", (string)summary["cross_check"]["reason"]);
        Assert.InRange((double)summary["solver"]["audit_error"], 0, 1e-7);
    }

    [Fact]
    public async Task The_contrast_comes_from_the_rows_however_far_they_lie_from_the_laws()
    {
        folder.Write("draws.csv", "1,2\n100.5,8\n");

        JsonNode summary = await Run(Read(Table), "out");
        folder.Write("draws.csv", "1,2\n100.5,9\n");

        JsonNode right = summary["pixels"][2]["contrast"];
        Assert.Equal((5, 3.2), ((double)right["mean"], (double)right["harmonic_mean"]));
        Assert.Equal("conductive", (string)summary["contrast"]["condition"]);
        Assert.Contains("sampling.table was 2 rows",
            (await Assert.ThrowsAsync<InputException>(() => Run(Read(Table), "out"))).Message);
    }

    [Fact]
    public void The_two_sided_bound_catches_a_mean_that_is_a_little_off()
    {
        folder.Write("draws.csv", "2.5,3\n2.6,3.1\n");
        RunPlan plan = RunPlan.Of(Read(Table));
        Matrix mean = SerialSampler.Run(plan.Sampled, plan.Study.Sampling).Mean;

        Assert.Equal(
            [false, true, false], new[] { 0.999, 1, 1.001 }.Select(f => TwoSidedBound.Of(plan, f * mean).Holds));
    }

    [Theory]
    [InlineData("2.5,3\n2.5,-3\n", "", "row 2: value 2")]
    [InlineData("2.5,3,1\n", "", "each row needs the study's 2 variables")]
    [InlineData("2.5,3\n", "[sensitivity]\n", "does not go with [sensitivity]")]
    public void A_faulty_table_is_refused_as_the_study_is_read(string rows, string more, string cause)
    {
        folder.Write("draws.csv", rows);
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(Table + more)).Message);
    }

    [Theory]
    [InlineData(Table)]
    [InlineData("[sampling]\nsamples = 64\n[sensitivity]\n")]
    public async Task A_worker_gives_the_local_runs_bits(string sections)
    {
        folder.Write(
            "draws.csv", string.Concat(Enumerable.Range(1, 37).Select(k => $"{0.51 + k / 10.0},{1 + k / 9.0}\n")));
        JsonNode local = await Run(Read(sections), "local");
        string address = $"{Loopback.FreeAddress()}";

        using var eit =
            Command.Eit("run", folder["case.toml"], "--out", folder["far"], "--listen", address, "--threads", "0");
        using var worker = Command.Worker("--join", address, "--threads", "1");
        await eit.ExitsWith(ExitCode.Done);

        foreach (string name in (string[])["ntd_difference.npy", "ntd_deviation.npy"])
            Assert.Equal(File.ReadAllBytes(folder["local/" + name]), File.ReadAllBytes(folder["far/" + name]));
        Assert.Equal($"{local["pixels"]}", $"{JsonNode.Parse(File.ReadAllText(folder["far/summary.json"]))["pixels"]}");
        Assert.Equal(sections != Table, File.Exists(folder["far/figures/sensitivity.svg"]));
    }

    [Fact]
    public async Task An_extended_run_has_the_indices_of_a_straight_one()
    {
        await Run(Read("[sampling]\nsamples = 32\n[sensitivity]\n"), "steps");
        Study longer = Read("[sampling]\nsamples = 128\n[sensitivity]\n");

        (JsonNode extended, JsonNode straight) = (await Run(longer, "steps"), await Run(longer, "once"));

        Assert.Equal(32, (int)extended["sampling"]["resumed_from"]);
        Assert.Equal($"{straight["pixels"]}", $"{extended["pixels"]}");
        Assert.InRange((double)extended["pixels"][0]["total_order"], 0.8, 1);
    }

    private Study Read(string sections) => StudyReader.Read(folder.Write("case.toml", sections + Body));

    private async Task<JsonNode> Run(Study study, string name)
    {
        Assert.Equal(0, await RunCommand.RunAsync(new(study, study.Sampling, folder[name], new()), TextWriter.Null));
        return JsonNode.Parse(File.ReadAllText(folder[name + "/summary.json"]));
    }
}
