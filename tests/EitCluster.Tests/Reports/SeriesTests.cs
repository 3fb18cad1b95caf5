using EitCluster.Coordinator.Commands;
using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Results;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Reading.Arrays;
using EitCluster.Tests.Instruments;

namespace EitCluster.Tests.Reports;

/// <summary>A rod that goes round a tank in four frames.</summary>
public sealed class SeriesTests(SeriesTests.Run run) : IClassFixture<SeriesTests.Run>
{
    private const int Grid = 32;
    private static readonly Point[] Places = [new(0.5, 0), new(0, 0.5), new(-0.5, 0), new(0, -0.5)];

    [Fact]
    public void Each_frames_image_is_most_resistive_at_its_rod()
    {
        NumericArray series = ArrayFile.ReadArray(run.Folder["out/series.npy"]);
        var grid = new ImageGrid(Disk.Unit, Grid);

        Assert.Equal([Places.Length, Grid, Grid], series.Shape);
        Assert.All(Places, (place, k) => Assert.InRange(
            grid.Center(grid.Inside.MinBy(cell => series.Real[k * grid.Count + cell])).DistanceTo(place), 0, 0.1));
    }

    [Fact]
    public void The_report_says_that_the_frames_vary_and_holds_no_script()
    {
        string report = File.ReadAllText(run.Folder["out/report.html"]);

        Assert.Contains("by more than noise", report);
        Assert.DoesNotContain("<script", report);
        ResultsPage.AssertDescribes(run.Folder["out/summary.json"]);
    }

    [BrowserFact]
    public async Task The_player_shows_the_frame_that_is_chosen_and_plays_on()
    {
        const string RedOnTheLeft =
            "document.getElementById('image').getContext('2d').getImageData(114, 200, 1, 1).data[0]";
        await using Browser browser = await Browser.Start();
        await browser.Open(run.Folder["out/series.html"], width: 1100);

        int pale = await browser.Evaluate<int>(RedOnTheLeft);
        await browser.Evaluate<bool>(
            "Object.assign(document.getElementById('frame'), { value: 2 }).dispatchEvent(new Event('input'))");
        (int blue, string chosen) = (await browser.Evaluate<int>(RedOnTheLeft),
            await browser.Evaluate<string>("document.getElementById('where').value"));
        string next = await browser.Evaluate<string>("""
            new Promise(done => {
                const where = document.getElementById('where');
                new MutationObserver(() => done(where.value)).observe(where, { childList: true });
                document.getElementById('play').click();
            })
            """);

        Assert.True(pale > 200 && blue < 60, $"The rod's place had a red of {pale}, and then of {blue}.");
        Assert.Equal(("Frame 3", "Frame 4"), (chosen, next));
        Assert.Equal("</script><b>", await browser.Evaluate<string>("document.querySelector('h1').textContent"));
        Assert.DoesNotContain(browser.Complaints, complaint => !complaint.Contains("getImageData"));
        Assert.Single(browser.Requests);
    }

    public sealed class Run : IDisposable
    {
        public Run()
        {
            SimulatedTank tank = SimulatedTank.Adjacent(16) with { Flaws = 0, Noise = 1e-4 };
            foreach ((int k, Point place) in Places.Index())
            {
                Measurements measured = tank.Measure([new(new Disk(place, 0.15), 1e-4)], seed: k);
                NpyFile.Write(Folder["empty.npy"], measured.References[0].Values);
                NpyFile.Write(Folder[$"frame-{k}.npy"], measured.Frames[0].Values);
            }

            string file = Folder.Write("tank.toml", """
                title = "</script><b>"
                [electrodes]
                count = 16
                [protocol]
                [data]
                reference = "empty.npy"
                frames = ["frame-*.npy"]
                series = true
                """);
            DetectCommand.Run(new DetectRequest(file, Folder["out"], null, null, null, null, Grid), TextWriter.Null);
        }

        internal ScratchFolder Folder { get; } = new();

        public void Dispose() => Folder.Dispose();
    }
}
