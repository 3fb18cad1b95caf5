using System.Text.Json.Nodes;
using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Runs;
using EitCluster.Reading.StudyFiles;
using EitCluster.Sfem;
using EitCluster.Solvers;
using EitCluster.Studies;
using EitCluster.Tests.Forward;
using EitCluster.Tests.Reading.Gmsh;
using EitCluster.Tests.Studies;
using Xunit.Abstractions;

namespace EitCluster.Tests.Runs;

/// <summary>Studies beyond uniform pixels in the unit disk, from the file to the result.</summary>
public class DomainTests(ITestOutputHelper output)
{
    [GmshTheory]
    [InlineData("-format msh22")]
    [InlineData("-format msh22 -bin")]
    [InlineData("-format msh41")]
    [InlineData("-format msh41 -bin")]
    public async Task The_manuals_unit_disk_meshed_by_Gmsh_reproduces_the_reference(string format)
    {
        using var folder = new ScratchFolder();
        string manual = File.ReadAllText(Path.Combine(Repository.Root, "docs", "mesh-files.md"));
        string Block(string language) => manual.Split("```" + language)[1].Split("```")[0];
        await GmshProgram.Mesh(folder, Block("geo"), "-2 " + format);
        Study study = StudyReader.Read(folder.Write("study.toml", Block("ini")));

        CondensedModel model = study.Condensed();
        double error = StochasticFem.Solve(model.Operator, model.Conductivity, 3).Solution.Map
            .ErrorFrom(Repository.Reference("one-disk"));

        output.WriteLine($"{error:0.0e0} on {study.MeshNodes} nodes");
        Assert.InRange(error, 0, 2e-3);
    }

    [Theory]
    [InlineData("{ shape = 'ellipse', semi_axes = [1.4, 0.8], angle = 20 }")]
    [InlineData("{ shape = 'rectangle', min = [-1, -1], max = [1, 1], conductivity = 30 }")]
    public async Task An_inclusion_is_found_in_another_domain(string domain) =>
        await AssertFound(StudyText.Read($"domain = {domain}\nmesh.nodes = 12000\n{StudyText.Disk}"), 0.7);

    [Theory]
    [InlineData("lognormal-lesion")]
    [InlineData("field")]
    [InlineData("chest")]
    public async Task The_further_examples_pass_the_cross_check_and_their_shapes_are_found(string name) =>
        await AssertFound(Bodies.Example(name) with { Noise = null }, 0.8);

    private async Task AssertFound(Study study, double overlap)
    {
        using var folder = new ScratchFolder();
        var request = new RunRequest(study, study.Sampling with { Samples = 128 }, folder.Root, new ClusterOptions());

        Assert.Equal(ExitCode.Done, await RunCommand.RunAsync(request, TextWriter.Null));

        var summary = JsonNode.Parse(File.ReadAllText(folder["summary.json"]));
        output.WriteLine(summary["detection"]["overlap"].ToJsonString());
        Assert.Equal("agree", (string)summary["cross_check"]["verdict"]);
        Assert.InRange((double)summary["detection"]["overlap"]["factorization"], overlap, 1);
    }
}
