using EitCluster.Studies;
using EitCluster.Tests.Stored;
using static EitCluster.Tests.Studies.StudyText;

namespace EitCluster.Tests.Studies;

public class StudyWriterTests
{
    [Theory]
    [InlineData(StudyText.Disk)]
    [InlineData("title = \"a \\\"b\\\" \\\\ \\u001B[2J \\n <script> 猫 😀\"\n" + StudyText.Disk)]
    [InlineData("sampling.seed = '18446744073709551615'\ndomain.radius = 1.0000000000000002e3\n" + StudyText.Disk)]
    public void A_written_study_reads_back_equal(string text)
    {
        Study study = Read(text);

        AssertSame(study, Read(StudyWriter.Text(study)));
    }

    [Fact]
    public void Every_key_is_written_in_the_current_format() => Assert.Equal(
            File.ReadAllText(Format1Tests.Stored("written-by-a-run.toml")), StudyWriter.Text(Read(Everything)));

    [Fact]
    public void Defaults_are_written_out()
    {
        string[] lines = StudyWriter.Text(Read(StudyText.Disk)).Split('\n');
        string[] defaults =
        [
            "format = 1", "tolerance = 1e-6", "frequencies = 50", "method = \"sobol\"", "samples = 4096", "seed = 1",
            "kind = \"auto\"", "tolerance = 1e-8", "grid = 128", "ball_radius = 0.02",
        ];

        Assert.Empty(defaults.Except(lines));
    }
}
