using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Runs;
using EitCluster.Studies;
using EitCluster.Tests.Studies;

namespace EitCluster.Tests.Runs;

public class OddStudyTests
{
    [Theory]
    [InlineData("sampling = { method = 'monte-carlo', samples = 1 }")]
    [InlineData("sampling = { method = 'monte-carlo', samples = 3 }")]
    [InlineData("sampling.samples = 1\nnoise.level = 0.5")]
    [InlineData("electrodes = { count = 8, contact_impedance = 1e-20 }")]
    [InlineData("electrodes.count = 3\ncurrents.blocks = 2")]
    public async Task A_study_at_the_lower_limits_runs_to_its_report(string settings)
    {
        using var folder = new ScratchFolder();
        Study study = StudyText.Read(
            $"mesh.nodes = 100\ncurrents.frequencies = 1\ndetection.grid = 8\n{settings}\n{StudyText.Disk}");
        var request = new RunRequest(study, study.Sampling, folder.Root, new ClusterOptions());

        Assert.Equal(ExitCode.Done, await RunCommand.RunAsync(request, TextWriter.Null));
        Assert.DoesNotMatch(@"[ >""]NaN\b", File.ReadAllText(folder["report.html"]));
    }
}
