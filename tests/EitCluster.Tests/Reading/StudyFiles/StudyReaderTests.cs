using System.Text;
using System.Text.RegularExpressions;
using EitCluster.Geometry;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;
using EitCluster.Tests.Studies;
using static EitCluster.Tests.Studies.StudyText;

namespace EitCluster.Tests.Reading.StudyFiles;

public class StudyReaderTests
{
    private const string Lesion = StudyText.Disk;

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void Any_encoding_with_Windows_line_ends_gives_the_clean_study(string name, bool marked)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        byte[] bytes =
            [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(Everything.ReplaceLineEndings("\r\n"))];
        List<string> warnings = [];

        AssertSame(Read(Everything), Read(bytes, warnings.Add));
        Assert.Equal(name == "windows-1252", warnings.Any(warning => warning.Contains("Windows-1252")));
    }

    [Theory]
    [InlineData("samples = 1000000", "samples = 1e6")]
    [InlineData("samples = 1000000", "samples = 1_000_000.0")]
    [InlineData(@"(\d)\.0\b(?!\d)", "$1")]
    [InlineData("monte-carlo", "Monte Carlo")]
    [InlineData("lognormal", "Log-Normal")]
    [InlineData("\n", "\r")]
    [InlineData(@"\[0.0, -0.5\]\]", "[0.0, -0.5], [-0.3, -0.9]]")]
    [InlineData(@"vertices = .*", "vertices = [[0.0, -0.5], [0.3, -0.9], [-0.3, -0.9]]")]
    [InlineData(@"conductivity = \{ law = ""uniform"", .*", "[pixel.conductivity]\nlaw = 'uniform'\nmin = 2\nmax = 4")]
    [InlineData(@"(?s)(format.*?\n)(.*)\[sfem\]\ndegree = 2", "$1sfem.degree = 2\n$2")]
    public void Another_spelling_gives_the_clean_study(string pattern, string replacement)
    {
        string respelt = Regex.Replace(Everything, pattern, replacement);

        Assert.NotEqual(Everything, respelt);
        AssertSame(Read(Everything), Read(respelt));
    }

    [Fact]
    public void Keys_and_keywords_may_be_in_any_letter_case()
    {
        string loud = Regex.Replace(Everything, @"(?m)^(?!title|name).*", line => line.Value.ToUpperInvariant());

        AssertSame(Read(Everything), Read(loud.Replace("title", "Title").Replace("name", "Name")));
    }

    [Fact]
    public void A_tolerance_with_no_sample_count_gets_a_generous_budget() =>
        Assert.Equal(1 << 22, Read("[sampling]\ntolerance = 1e-6\n" + Lesion).Sampling.Samples);

    [Fact]
    public void Default_lengths_follow_the_domain()
    {
        Study study = Read("[domain]\nradius = 100\nconductivity = 4\n[electrodes]\ncount = 16\n" + Lesion);

        Assert.Equal(2, study.Detection.BallRadius, 1e-12);
        Assert.Equal(0.01 * 100 / 4, study.Electrodes.ContactImpedance, 1e-12);
        Assert.Equal([90, 112.5], ((ArcElectrodes)study.Electrodes).AnglesDegrees[..2]);
        Assert.Equal(11.25, ((ArcElectrodes)study.Electrodes).WidthDegrees);
    }

    [Fact]
    public void A_log_normal_law_given_by_mean_and_sd_has_them()
    {
        (double mu, double sigma) = (LogNormalLaw)LawOf("{ law = 'lognormal', mean = 5, sd = 2 }");

        Assert.Equal(5, Math.Exp(mu + sigma * sigma / 2), 1e-12);
        Assert.Equal(4, (Math.Exp(sigma * sigma) - 1) * Math.Exp(2 * mu + sigma * sigma), 1e-12);
    }

    [Theory]
    [InlineData("{ law = 'uniform', min = 5, max = 5 }")]
    [InlineData("{ law = 'lognormal', mean = 5, sd = 0 }")]
    [InlineData("{ law = 'uniform-field', mean = 5, sd = 0, covariance = 'gaussian', length = 1 }")]
    public void A_law_with_no_spread_is_a_constant(string law) => Assert.Equal(new ConstantLaw(5), LawOf(law));

    [Fact]
    public void Settings_that_cannot_apply_are_pointed_out()
    {
        List<string> warnings = [];
        Study study = Read(
            "currents.frequencies = 9\nelectrodes.count = 4\nnoise = { level = 0.1, cutoff = 8 }\n" + Lesion,
            warnings.Add);

        Assert.Equal(3, study.Noise.Cutoff);
        Assert.Collection(
            warnings,
            warning => Assert.Contains(":1: [currents]: frequencies is not used", warning),
            warning => Assert.Contains(":3: [noise]: cutoff is lowered to 3", warning));
    }

    [Fact]
    public void A_perfect_contact_becomes_the_least_impedance_with_a_warning()
    {
        List<string> warnings = [];
        Study study = Read(
            "domain.radius = 2\nelectrodes = { count = 4, contact_impedance = 0 }\n" + Lesion, warnings.Add);

        Assert.Equal(2e-6, study.Electrodes.ContactImpedance, 1e-20);
        Assert.Contains("contact_impedance is raised to 2E-06", Assert.Single(warnings));
    }

    [Fact]
    public void Mutated_studies_end_in_a_result_or_a_clear_error()
    {
        using var folder = new ScratchFolder();
        Mutations.EndInResultOrClearError(Encoding.UTF8.GetBytes(Everything), 1500, "study.toml", bytes =>
        {
            File.WriteAllBytes(folder["study.toml"], bytes);
            StudyReader.Read(folder["study.toml"]);
        });
    }

    private static Law LawOf(string conductivity) =>
        Read(Regex.Replace(Lesion, "conductivity = .*", "conductivity = " + conductivity)).Pixels[0].Law;
}
