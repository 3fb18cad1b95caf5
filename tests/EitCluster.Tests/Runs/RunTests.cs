using System.Text.Json.Nodes;
using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Runs;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.StudyFiles;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using static EitCluster.Tests.Forward.Bodies;
using static EitCluster.Tests.LinearAlgebra.RandomMatrices;

namespace EitCluster.Tests.Runs;

public sealed class RunTests : IDisposable
{
    private static readonly Study Small = Of((Lesion, new UniformLaw(2, 8))) with
    {
        MeshNodes = 1000,
        Frequencies = 4,
        Sampling = new(Samples: 256),
        Detection = new(Grid: 16),
    };

    private readonly ScratchFolder scratch = new();

    private string Folder => scratch["results"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(PaperExamples), MemberType = typeof(Bodies))]
    public async Task The_papers_studies_agree_with_SFEM_and_their_budgets_cover_the_true_error(string name)
    {
        JsonNode summary = await Run(Paper(name) with { Noise = null, Detection = new(Grid: 16) });

        Assert.Equal("agree", (string)summary["cross_check"]["verdict"]);
        Assert.InRange((int)summary["mesh"]["nodes"], 29_700, 36_300);
        Assert.InRange((double)summary["solver"]["audit_error"], 0, 1e-8);
        AssertClose(Repository.Reference(name), Read("ntd_difference"), (double)summary["error_budget"]["total"]);
        double truncation = (double)summary["error_budget"]["sfem_truncation"];
        AssertClose(
            Repository.Reference(name), Read("ntd_sfem"), 3 * (double)summary["error_budget"]["mesh"] + truncation);
    }

    /// <summary>The L-shape's reference is itself good to only 3e-6.</summary>
    [Theory]
    [InlineData("one-disk", 1e-6)]
    [InlineData("three-disks", 1e-6)]
    [InlineData("head", 1e-6)]
    [InlineData("disk-and-square", 1e-6)]
    [InlineData("l-shape", 1e-5)]
    public async Task The_examples_have_six_true_digits(string name, double allowed)
    {
        JsonNode summary = await Run(Example(name) with { Noise = null, Detection = new(Grid: 16) });

        AssertClose(Repository.Reference(name), Read("ntd_difference"), allowed);
        Assert.InRange((double)summary["error_budget"]["total"], 0, allowed);
        Assert.Equal("agree", (string)summary["cross_check"]["verdict"]);
        Assert.Equal((2, true), ((int)summary["dimension"], (bool)summary["mesh"]["tolerance_met"]));
    }

    [Fact]
    public async Task A_tolerance_that_is_out_of_reach_is_reported_with_its_cause()
    {
        Study study = Of((new Rectangle(new(-0.3, -0.3), default), new ConstantLaw(1e4)),
            (new Rectangle(default, new(0.3, 0.3)), new ConstantLaw(1e4)));

        JsonNode mesh = (await Run(Small with { Pixels = study.Pixels, MeshTolerance = 1e-6 }))["mesh"];

        Assert.False((bool)mesh["tolerance_met"]);
        Assert.Contains("the corner at (0, 0)", (string)mesh["note"]);
    }

    [Fact]
    public async Task A_refined_mesh_is_kept_with_its_checkpoint_and_made_again_if_it_is_lost()
    {
        Study study = Small with { Pixels = Mixed().Pixels, MeshTolerance = 1e-3, SfemDegree = 0 };
        await Run(study);
        (Matrix first, string archive) = (Read("ntd_difference"), Assert.Single(MeshArchive.In(Folder)));
        Study written = StudyReader.Read(Path.Combine(Folder, "study.toml"), Assert.Fail);

        Assert.Equal(256, (int)(await Run(written))["sampling"]["resumed_from"]);
        File.WriteAllText(Path.Combine(Folder, archive), "damaged");
        Assert.Equal(256, (int)(await Run(study))["sampling"]["resumed_from"]);

        Assert.Equal(first.Values, Read("ntd_difference").Values);
        Assert.NotNull(MeshArchive.Read(Folder, archive));
        foreach (Study other in new[] { study with { MeshTolerance = 1e-4 }, study with { MeshOrder = 6 } })
            Assert.Contains("mesh.", (await Assert.ThrowsAsync<InputException>(() => Run(other))).Message);
    }

    [Fact]
    public async Task A_run_that_cannot_fit_the_memory_is_refused_before_it_is_meshed()
    {
        string path = scratch.Write("large.toml", StudyWriter.Text(Paper("one-disk") with { MeshNodes = 3_000_000 }));
        using var run = Command.Product(
            "eit", ["run", path, "--out", Folder], start => start.Environment["DOTNET_GCHeapHardLimit"] = "0xC0000000");

        await run.ExitsWith(2);
        Assert.Contains("Lower mesh.nodes to", run.Errors);
        Assert.False(Path.Exists(Folder));
    }

    [Fact]
    public async Task The_L_shape_agrees_at_degree_one_though_its_samples_see_the_truncation()
    {
        Study study = Paper("l-shape") with { SfemDegree = 1, Noise = null, Detection = new(Grid: 16) };
        JsonNode summary = await Run(study with { Sampling = study.Sampling with { Samples = 100_000 } });

        Assert.Equal("agree", (string)summary["cross_check"]["verdict"]);
        Assert.True(
            (double)summary["cross_check"]["distance"] > 10 * (double)summary["sampling"]["relative_standard_error"]);
    }

    [Fact]
    public async Task Biased_workers_make_the_run_disagree_and_exit_with_3()
    {
        // The biased workers leave their samples in the checkpoint, from which the real command finishes the run.
        var plan = RunPlan.Of(Small);
        await using (var session = SamplingSession.Open(Folder, new ClusterOptions()))
        {
            foreach ((string name, string value) in SampleFacts.Of(Small).Concat(SampleFacts.Of(plan)))
                session.Require(name, value);
            await session.RunAsync(new Biased(plan.Model, 1.02), Small.Sampling, plan.Blocks, _ => 0);
        }

        using var run = Command.Eit("run", scratch.Write("biased.toml", StudyWriter.Text(Small)), "--out", Folder);

        await run.ExitsWith(3);
        Assert.Equal("disagree", (string)Summary()["cross_check"]["verdict"]);
        Assert.Contains("disagree", run.Output);
    }

    [Fact]
    public void Metal_beside_plastic_leaves_the_checks_sharp()
    {
        var plan = RunPlan.Of(Of((Lesion, new ConstantLaw(1e6)), (new Disk(new(-0.4, 0), 0.2), new ConstantLaw(1e-6))));
        var second = SecondOpinion.Of(plan.Study, plan.Meshed);
        var audit = Audit.Of(plan, second.Sample, second.Map);

        Assert.InRange(audit.Allowance, audit.Error, 1e-4);
    }

    [Fact]
    public void The_audit_catches_a_faulty_operator()
    {
        var plan = RunPlan.Of(Small);
        var second = SecondOpinion.Of(Small, plan.Meshed);
        RunPlan faulty = plan with { Solver = plan.Solver with { Model = new Biased(plan.Model, 1 + 1e-6) } };

        Assert.True(Audit.Of(plan, second.Sample, second.Map).Passes);
        Assert.False(Audit.Of(faulty, second.Sample, second.Map).Passes);
    }

    [Theory]
    [InlineData(1e6, SamplingMethod.MonteCarlo)]
    [InlineData(1e-6, SamplingMethod.Sobol)]
    [InlineData(1, SamplingMethod.Sobol)]
    internal async Task Constant_conductivities_have_a_standard_error_of_zero(
        double conductivity, SamplingMethod method)
    {
        var pixel = new Pixel("lesion", Lesion, new ConstantLaw(conductivity));
        JsonNode summary = await Run(Small with { Pixels = [pixel], Sampling = new(method, 100) });

        Assert.Equal("agree", (string)summary["cross_check"]["verdict"]);
        Assert.Equal(0, (double)summary["sampling"]["relative_standard_error"]);
        Assert.Equal(0, Read("ntd_standard_error").FrobeniusNorm);
    }

    [Fact]
    public async Task Six_sampling_digits_are_not_passed_off_as_six_true_ones()
    {
        JsonNode summary = await Run(Small with { Sampling = new(Samples: 1 << 20, Tolerance: 1e-6) });

        Assert.InRange((double)summary["error_budget"]["sampling"], 0, 1e-6);
        Assert.Equal("mesh", (string)summary["error_budget"]["dominant"]);
    }

    [Fact]
    public async Task An_anomaly_that_falls_between_the_cells_has_no_overlap_to_report()
    {
        var speck = new Pixel("speck", new Disk(default, 0.03), new UniformLaw(2, 8));

        Assert.Null((await Run(Small with { Pixels = [speck] }))["detection"]["overlap"]);
    }

    [Fact]
    public async Task The_expected_map_is_the_difference_plus_the_backgrounds()
    {
        await Run(Small);

        AssertClose(
            Matrix.Create(8, 8, (i, j) => i == j ? 1.0 / (i / 2 + 1) : 0),
            Read("ntd_expected") - Read("ntd_difference"),
            1e-15);
    }

    [Fact]
    public async Task The_written_study_repeats_the_run_bit_for_bit()
    {
        await Run(Small with { Noise = new(1e-3) });
        (Matrix clean, Matrix noisy) = (Read("ntd_difference"), Read("noisy/ntd_difference"));
        Study written = StudyReader.Read(Path.Combine(Folder, "study.toml"), Assert.Fail);
        Directory.Delete(Folder, recursive: true);

        await Run(written);

        Assert.NotEqual(SolverKind.Auto, written.Solver.Kind);
        Assert.Equal(clean.Values, Read("ntd_difference").Values);
        Assert.Equal(noisy.Values, Read("noisy/ntd_difference").Values);
    }

    [Fact]
    public async Task A_second_run_keeps_the_samples_and_the_users_files_and_leaves_no_stale_result()
    {
        await Run(Small with { Noise = new(1e-3) });
        scratch.Write("results/notes.txt", "mine");

        JsonNode summary = await Run(Small with { Title = "renamed", SfemDegree = 0 });

        Assert.Equal(
            (256, "skipped"), ((int)summary["sampling"]["resumed_from"], (string)summary["cross_check"]["verdict"]));
        Assert.False(Path.Exists(scratch["results/noisy"]) || Path.Exists(scratch["results/ntd_sfem.npy"]));
        Assert.Equal("mine", File.ReadAllText(scratch["results/notes.txt"]));
    }

    [Fact]
    public async Task A_study_that_asks_for_more_samples_keeps_the_solver_of_its_checkpoint()
    {
        Study study = Mixed() with { Detection = Small.Detection, SfemDegree = 0, Sampling = new(Samples: 16) };
        Study longer = study with { Sampling = new(Samples: 1 << 20, Tolerance: 0.1) };
        await Run(study);

        JsonNode summary = await Run(longer);

        Assert.Equal(SolverKind.Reduced, RunPlan.Of(longer).Model.Kind);
        Assert.Equal(("condensed", 16), ((string)summary["solver"]["kind"], (int)summary["sampling"]["resumed_from"]));
    }

    [Fact]
    public async Task Every_change_that_alters_the_samples_is_refused_by_name()
    {
        await Run(Small);
        Pixel pixel = Small.Pixels[0];
        (string Named, Study Changed)[] changes =
        [
            ("conductivity of pixel 1", Small with { Pixels = [pixel with { Law = new UniformLaw(2, 9) }] }),
            ("shape of pixel 1", Small with { Pixels = [pixel with { Shape = Lesion with { Radius = 0.2 } }] }),
            ("mesh.nodes", Small with { MeshNodes = 1001 }),
            ("currents", Small with { Frequencies = 5 }),
            ("domain", Small with { Domain = new Domain(new Disk(default, 2)) }),
            ("domain.conductivity", Small with { Domain = Small.Domain with { Conductivity = 0.5 } }),
            ("solver.kind", Small with { Solver = new(SolverKind.Full) }),
        ];

        foreach ((string named, Study changed) in changes)
            Assert.Contains(named + " was", (await Assert.ThrowsAsync<InputException>(() => Run(changed))).Message);
    }

    [Theory]
    [InlineData("study.toml")]
    [InlineData("mesh.msh")]
    public async Task A_users_own_file_with_a_results_name_is_never_overwritten(string name)
    {
        Directory.CreateDirectory(Folder);
        string path = scratch.Write("results/" + name, "mine");

        Assert.Contains(name, (await Assert.ThrowsAsync<InputException>(() => Run(Small))).Message);
        Assert.Equal("mine", File.ReadAllText(path));
    }

    private async Task<JsonNode> Run(Study study)
    {
        Assert.Equal(
            0, await RunCommand.RunAsync(new(study, study.Sampling, Folder, new ClusterOptions()), TextWriter.Null));
        return Summary();
    }

    private JsonNode Summary() => JsonNode.Parse(File.ReadAllText(Path.Combine(Folder, "summary.json")));

    private Matrix Read(string name) => Repository.Matrix(Path.Combine(Folder, name + ".csv"));

    private sealed class Biased(ForwardModel honest, double factor) : ForwardModel(honest.Conductivity, honest.Currents)
    {
        public override SolverKind Kind => honest.Kind;

        public override int Unknowns => honest.Unknowns;

        public override double FlopsPerSample => honest.FlopsPerSample;

        public override IPotentialSolver CreatePotentialSolver() => honest.CreatePotentialSolver();

        public override IMapSolver CreateMapSolver(CurrentBlock block) =>
            new Solver(honest.CreateMapSolver(block), factor);

        private sealed class Solver(IMapSolver honest, double factor) : IMapSolver
        {
            public void Solve(ReadOnlySpan<double> conductivities, Span<double> entries)
            {
                honest.Solve(conductivities, entries);
                Vectors.Scale(factor, entries);
            }
        }
    }
}
