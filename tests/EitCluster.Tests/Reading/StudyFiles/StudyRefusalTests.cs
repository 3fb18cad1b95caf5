using EitCluster.Reading.StudyFiles;
using EitCluster.Tests.Studies;
using static EitCluster.Tests.Studies.StudyText;

namespace EitCluster.Tests.Reading.StudyFiles;

public class StudyRefusalTests
{
    private const string Shape = "shape = \"disk\"\ncenter = [0.35, 0.2]\nradius = 0.25";
    private const string Law = "{ law = \"uniform\", min = 9, max = 11 }";

    [Theory]
    [InlineData("radius", "raduis", 5, "unknown key \"raduis\". Did you mean \"radius\"?")]
    [InlineData("center", "centre", 4, "Did you mean \"center\"?")]
    [InlineData("max", "mxa", 6, "Did you mean \"max\"?")]
    [InlineData("\"disk\"", "\"circle\"", 3, "Did you mean \"disk\"?")]
    [InlineData("uniform", "unifrom", 6, "Did you mean \"uniform\"?")]
    [InlineData("radius = 0.25", "radius = 0.25\nRadius = 0.3", 6, "given twice, first on line 5")]
    [InlineData("radius = 0.25", "radius = 0.25\nnodes = 900", 6, "It belongs under [mesh].")]
    [InlineData("radius = 0.25", "radius = 0.25\nangle = 3", 6, "angle does not go with shape = \"disk\"")]
    [InlineData("radius = 0.25", "", 1, "radius is missing")]
    [InlineData("0.25", "nan", 5, "radius must be a finite number, got nan")]
    [InlineData("0.25", "-inf", 5, "radius must be a finite number")]
    [InlineData("0.25", "NaN", 5, "must be finite")]
    [InlineData("0.25", "1/4", 5, "the number itself")]
    [InlineData("0.25", "25%", 5, "as a fraction")]
    [InlineData("0.25", "0.25 m", 5, "no unit")]
    [InlineData("0.35, 0.2", "0.35 0.2", 4, "with commas")]
    [InlineData("0.25", "0", 5, "radius must be above 0")]
    [InlineData("0.25", "true", 5, "radius must be a number, got true")]
    [InlineData("0.25", "\"0.25\"", 5, "no quotes")]
    [InlineData("0.25", "0,25", 5, "decimal point")]
    [InlineData("0.25", ".25", 5, "a digit on each side")]
    [InlineData("0.35, 0.2", "0,35, 0,2", 4, "a point, not a comma")]
    [InlineData("\"disk\"", "disk", 3, "Put words in quotes")]
    [InlineData("\"disk\"", "“disk”", 3, "straight quotes")]
    [InlineData("0.25", "0.7", 1, "crosses the domain's boundary")]
    [InlineData("min = 9", "min = -0.99", 6, "pixel \"lesion\": min must be above 0, got -0.99. Give the conductivity")]
    [InlineData("min = 9", "min = 12", 6, "min 12 is above max 11")]
    [InlineData(Law, "0", 6, "conductivity must be above 0")]
    [InlineData(Law, "1e20", 6, "limit of a factor 1e12")]
    [InlineData(Law, "[9, 11]", 6, "law = \"uniform\"")]
    [InlineData(Law, "{ law = 'lognormal', mu = 800, sigma = 100 }", 6, "use mean and sd")]
    [InlineData(Law, "{ law = 'lognormal', mu = 1, sigma = 40 }", 6, "use mean and sd")]
    [InlineData(Law, "{ law = 'lognormal', mu = 1, sd = 2 }", 6, "sd does not go with mu")]
    [InlineData(Law, "{ law = 'lognormal', mu = 1, sigma = -2 }", 6, "sigma must be 0 or more")]
    [InlineData(Law, "{ law = 'uniform-field', mean = 5, sd = 1, covariance = 'matern' }", 6, "\"matern32\"?")]
    [InlineData(Shape, "shape = 'rectangle'\nmin = [0, 0.2]\nmax = [0.1, 0.1]", 4, "must be below max")]
    [InlineData(Shape, "shape = 'polygon'\nvertices = [[0, 0], [0.1, 0], [0, 0]]", 4, "at least 3 different")]
    [InlineData(Shape, "shape = 'polygon'\nvertices = [[0, 0], [0.4, 0.4], [0.4, 0], [0, 0.4]]", 4, "crosses itself")]
    [InlineData(Shape, "shape = 'sector'\ncenter = [0, 0]\nradii = [0.3, 0.1]\nangles = [0, 9]", 5, "inner below")]
    [InlineData(Shape, "shape = 'sector'\ncenter = [0, 0]\nradii = [0, 0.1]\nangles = [0, 400]", 6, "at most 360")]
    [InlineData(Shape, "region = 'lung'", 3, "Add mesh =")]
    public void A_bad_pixel_is_refused_with_its_line_and_cause(string sound, string bad, int line, string cause) =>
        AssertRefused(StudyText.Disk.Replace(sound, bad), line, cause);

    [Theory]
    [InlineData("format = 2\nnovelty = 1", 1, "newer than this eit")]
    [InlineData("\n[smapling]", 2, "Did you mean \"sampling\"?")]
    [InlineData("[mesh]\ntitle = 'x'", 2, "It belongs at the top")]
    [InlineData("[mesh]\n[Mesh]", 2, "given twice")]
    [InlineData("[data]\nframes = []", 1, "Give such a file to \"eit detect\"")]
    [InlineData("-1.5e-02,2,3", 1, "A matrix goes to \"eit detect\"")]
    [InlineData("mesh = 5", 1, "Write [mesh]")]
    [InlineData("[mesh]\nnodes = 33.000", 2, "at least 100")]
    [InlineData("[mesh]\nnodes = 33,000", 2, "thousands separator")]
    [InlineData("[mesh]\nnodes = 1e9", 2, "limit of 5,000,000")]
    [InlineData("[mesh]\nnodes = 4e6\n[currents]\nfrequencies = 900", 3, "limit of 1,000,000,000")]
    [InlineData("[currents]\nfrequencies = 1e5", 2, "limit of 1,000")]
    [InlineData("[currents]\nblocks = 101", 2, "at most the 100 currents")]
    [InlineData("[detection]\ngrid = 1e5", 2, "limit of 2,048")]
    [InlineData("[detection]\nball_radius = 2", 2, "half-width")]
    [InlineData("[sampling]\nsamples = 10.5", 2, "a whole number")]
    [InlineData("[sampling]\nsamples = 1e18", 2, "limit of 281,474,976,710,656")]
    [InlineData("[sampling]\nseed = -1", 2, "at least 0")]
    [InlineData("[sampling]\ntolerance = 0", 2, "above 0")]
    [InlineData("[noise]\ncutoff = 3", 1, "level is missing")]
    [InlineData("[noise]\nlevel = 5", 2, "1e-3 is 0.1%")]
    [InlineData("[electrodes]\ncount = 16\ncontact_impedance = 1e20", 3, "within the limit of 1E+06")]
    [InlineData("[electrodes]\ncount = 16\nwidth = 22.5", 3, "must not touch")]
    [InlineData("[electrodes]\nangles = [0, 90, 360]", 2, "electrodes 1 and 3 in the same place")]
    [InlineData("[electrodes]\nangles = [0, 90, 180]\ncount = 4", 3, "there are 3 angles")]
    [InlineData("[electrodes]\nangles = [0, 90, 180]\ndirection = 'clockwise'", 3, "contradicts")]
    public void A_bad_setting_is_refused_with_its_line_and_cause(string settings, int line, string cause) =>
        AssertRefused($"{settings}\n{StudyText.Disk}", line, cause);

    [Fact]
    public void Overlapping_pixels_are_both_named() => AssertRefused(
        StudyText.Disk + StudyText.Disk.Replace("lesion", "twin").Replace("0.35", "0.1"),
        7,
        "pixel \"twin\": it overlaps pixel \"lesion\" of line 1");

    [Fact]
    public void A_code_page_that_breaks_the_syntax_is_named_as_the_cause()
    {
        byte[] japanese = System.Text.CodePagesEncodingProvider.Instance.GetEncoding(932).GetBytes("title = \"表示\"");

        Assert.Contains("save it as UTF-8", Assert.Throws<InputException>(() => Read(japanese)).Message);
    }

    [Fact]
    public void A_study_with_no_pixels_is_refused() => AssertRefused("", 1, "no pixels");

    [Theory]
    [InlineData("title = ", "[")]
    [InlineData("title = ", "{a=")]
    [InlineData("", "a.")]
    public void Deep_nesting_is_refused_by_its_limit(string start, string level) =>
        AssertRefused(start + string.Concat(Enumerable.Repeat(level, 50_000)) + "a = 1", 1, "limit of 16 levels");

    [Fact]
    public void Too_many_pixels_vertices_or_bytes_are_refused_by_their_limits()
    {
        string vertices = string.Join(", ", Enumerable.Range(0, Limits.Vertices + 1).Select(i => $"[{i}, {i % 2}]"));

        Assert.Contains("limit of 10,000",
            Refusal(StudyText.Disk.Replace(Shape, $"shape = 'polygon'\nvertices = [{vertices}]")));
        Assert.Contains("limit of 4,096", Refusal(string.Concat(Enumerable.Repeat("[[pixel]]\n", Limits.Pixels + 1))));
        Assert.Contains("limit of 4 MiB", Refusal(new string('#', Limits.TomlBytes + 1)));
    }

    [Fact]
    public void A_folder_or_a_missing_file_is_called_that()
    {
        using var folder = new ScratchFolder();

        Assert.Contains("is a folder", Assert.Throws<InputException>(() => StudyReader.Read(folder.Root)).Message);
        Assert.Contains("no such file",
            Assert.Throws<InputException>(() => StudyReader.Read(folder["x.toml"])).Message);
    }

    [Fact]
    public void A_file_of_nearly_the_name_is_pointed_out()
    {
        using var folder = new ScratchFolder();
        folder.Write("Mine.toml.txt", StudyText.Disk);

        InputException refusal = Assert.Throws<InputException>(() => StudyReader.Read(folder["mine.toml"]));

        Assert.EndsWith("Did you mean \"Mine.toml.txt\"?", refusal.Message);
    }

    private static void AssertRefused(string study, int line, string cause)
    {
        string message = Refusal(study);
        Assert.True(message.Contains($"study.toml:{line}: ") && message.Contains(cause), message);
    }
}
