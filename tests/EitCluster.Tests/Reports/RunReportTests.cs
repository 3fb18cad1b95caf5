using System.Xml.Linq;
using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Tests.Reports;

public class RunReportTests(FinishedRun run) : IClassFixture<FinishedRun>
{
    private static readonly string[] DetectionFigures =
        ["labels", "factorization", "monotonicity", "singular_values", "fit", "monotonicity_nonlinear"];

    private static readonly string[] Figures =
    [
        .. DetectionFigures.Select(name => $"noisy/figures/{name}.svg"),
        .. DetectionFigures
            .Concat(["convergence", "cross_check", "cross_check_entries", "error_budget", "contrast"])
            .Concat(["mesh", "mesh_detail", "timings"])
            .Select(name => $"figures/{name}.svg"),
    ];

    [BrowserFact]
    public async Task A_browser_shows_every_figure_and_every_name_as_text_and_asks_for_nothing()
    {
        string alone = run.Scratch["alone.html"];
        File.Copy(run["report.html"], alone);
        await using Browser browser = await Browser.Start();

        foreach (int width in new[] { 1280, 360 })
        {
            await browser.Open(alone, width);

            double[] widths = await browser.Select<double>("figure svg", "e.getBoundingClientRect().width");
            Assert.Equal(Figures.Length, widths.Length);
            Assert.All(widths, figure => Assert.InRange(figure, 300, width));
            Assert.InRange(await browser.Evaluate<int>("document.documentElement.scrollWidth"), 0, width);
            Assert.Empty(await browser.MisplacedText());
        }

        const string Decoded = "{ const i = new Image(); i.src = e.href.baseVal; await i.decode(); return i.height; }";
        Assert.All(await browser.Select<int>("image", Decoded), height => Assert.InRange(height, 8, 800));
        Assert.Equal(FinishedRun.Title, await browser.Evaluate<string>("document.title"));
        Assert.Equal([FinishedRun.Title], await browser.Select<string>("h1", "e.textContent"));
        Assert.Contains(FinishedRun.PixelName, await browser.Select<string>("td", "e.textContent"));
        Assert.Contains(FinishedRun.PixelName, await browser.Select<string>("svg text", "e.textContent"));
        Assert.Empty(await browser.Select<string>("script, img", "e.outerHTML"));
        Assert.Equal([new Uri(alone).AbsoluteUri], browser.Requests.Distinct());
        Assert.Empty(browser.Complaints);

        // The same watch does catch a page that misbehaves.
        string bad = run.Scratch.Write("bad.html", "<img src=missing.png><script>throw Error('oops')</script>");
        await browser.Open(bad, 360);
        Assert.Contains(browser.Requests, address => address.EndsWith("missing.png", StringComparison.Ordinal));
        Assert.Contains(browser.Complaints, complaint => complaint.Contains("oops"));
    }

    [BrowserFact]
    public async Task Crowded_figures_keep_their_text_inside_and_apart()
    {
        string name = string.Concat(Enumerable.Repeat("Wide name ", 12));
        Figure[] figures =
        [
            Plot.Chart("a", name, new Axis(name, -123_456.789, -123_456.781), new Axis("y", 1e-5, 1.00001e-5)).Figure,
            BarChart.OfErrors("b", "b", "error", [new Bar(name, 0.9, "not estimated"), new Bar("w", 1e-30, "1e-30")]),
            new("c", "c", 60),
        ];
        figures[0].Legend(name.Split(' ').Select(word => Key.Dot(word, Pen.Filled(Palette.Ink))));
        figures[2].Add(new Label(new Point(20, 40), "first"));
        figures[2].Add(new Label(new Point(30, 44), "second"));
        figures[2].Add(new Label(new Point(200, 64), "low"));
        await using Browser browser = await Browser.Start();

        await browser.Open(run.Scratch.Write("crowded.html", string.Concat(figures.Select(f => f.Inline()))), 1280);

        // The last figure is wrong on purpose, to show that the check can fail.
        Assert.Equal(["second overlaps first", "low leaves its figure"], (await browser.MisplacedText()).Distinct());
    }

    [Fact]
    public void Every_figure_is_also_a_file_whose_letters_are_outlines()
    {
        IEnumerable<string> written = Directory.GetFiles(run.Folder, "*.svg", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(run.Folder, path).Replace('\\', '/'));

        Assert.Equal(Figures.Order(), written.Order());
        foreach (string name in Figures)
        {
            var svg = XDocument.Load(run[name]);
            ILookup<string, XElement> elements = svg.Descendants().ToLookup(e => e.Name.LocalName);
            string[] defined = [.. elements["defs"].Elements().Select(path => "#" + (string)path.Attribute("id"))];

            Assert.StartsWith(FinishedRun.Title, elements["title"].Single().Value);
            Assert.Equal(elements["text"].Sum(text => text.Value.Length), elements["use"].Count());
            Assert.All(elements["use"], letter => Assert.Contains(letter.FirstAttribute.Value, defined));
        }
    }

    [Theory]
    [InlineData("", true)]
    [InlineData("noisy/", false)]
    public void Detecting_on_a_runs_matrix_reproduces_its_images(string subfolder, bool movedAway)
    {
        string matrix = run[subfolder + "ntd_difference.csv"], again = run.Scratch[$"again-{movedAway}"];
        var request = new DetectRequest(matrix, again, null, null, null, null, null);
        if (movedAway)
        {
            request = request with { Input = run.Scratch["ntd_difference.csv"], Contrast = 1.5, Grid = 48 };
            File.Copy(matrix, request.Input);
        }

        DetectCommand.Run(request, TextWriter.Null);

        string[] images = Directory.GetFiles(again, "*.npy");
        Assert.Equal(7, images.Length);
        Assert.All(images, image =>
            Assert.Equal(File.ReadAllBytes(run[subfolder + Path.GetFileName(image)]), File.ReadAllBytes(image)));
    }

    [Fact]
    public async Task A_run_with_nothing_to_show_has_a_finite_report_and_no_figure_of_the_run_before()
    {
        string folder = run.Scratch["plain"], study = run.Scratch.Write("plain.toml", """
            mesh = { nodes = 500 }
            currents = { frequencies = 2 }
            sfem = { degree = 0 }
            pixel = [{ shape = "disk", center = [0, 0], radius = 0.3, conductivity = 1 }]
            """);
        Directory.CreateDirectory(Path.Combine(folder, "figures"));
        File.Copy(run["figures/cross_check.svg"], Path.Combine(folder, "figures/cross_check.svg"));

        using var eit = Command.Eit("run", study, "--out", folder, "--samples", "16", "--threads", "1");
        await eit.ExitsWith(ExitCode.Done);

        string report = File.ReadAllText(Path.Combine(folder, "report.html"));
        Assert.Contains("The cross-check was skipped", report);
        Assert.Contains("neither contrast condition holds", report);
        Assert.DoesNotMatch("NaN|Infinity", string.Concat(report.Split('"').Where(part => !part.Contains("base64"))));
        Assert.Empty(Directory.GetFiles(folder, "cross_check*", SearchOption.AllDirectories));
    }

    [Fact]
    public void The_manual_names_every_file_and_every_key_of_the_summary()
    {
        IEnumerable<string> files = Directory.GetFiles(run.Folder, "*.npy").Concat(Figures);

        ResultsPage.AssertNames(files.Select(Path.GetFileNameWithoutExtension));
        ResultsPage.AssertDescribes(run["summary.json"]);
    }

    [Fact]
    public void Detection_refuses_to_write_over_a_run()
    {
        var request = new DetectRequest(run["ntd_difference.csv"], run.Folder, null, null, null, null, null);

        var refusal = Assert.Throws<InputException>(() => DetectCommand.Run(request, TextWriter.Null));

        Assert.Contains("--out", refusal.Message);
    }
}
