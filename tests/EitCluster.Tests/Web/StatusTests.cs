using System.Net;
using System.Text.Json.Nodes;
using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Web;
using EitCluster.Protocol;
using EitCluster.Tests.Cluster;
using EitCluster.Tests.Reports;

namespace EitCluster.Tests.Web;

public sealed class StatusTests(ShortRun local) : ProcessScenario(local), IClassFixture<ShortRun>
{
    private const string Hostile = "<script>alert(\"\\\n\")</script>";

    private static readonly HttpClient Client = new(new SocketsHttpHandler { UseProxy = false });

    private static readonly RunStatus Midway = new(
        "A title",
        "sampling",
        Seconds: 12,
        new Snapshot(
            600,
            1000,
            Tolerance: null,
            [new(256, 2e-3, 4e-3), new(512, 1e-3, 2e-3)],
            [
                new(Hostile, 4, 9, 500, 1, 0) { IsPresent = true, SamplesPerSecond = 50 },
                new("crashed", 1, 2, 100, 1, 1) { IsLost = true, SamplesPerSecond = 7 },
            ],
            0,
            null),
        new GuestBook(
            new Dictionary<string, Hello> { ["late"] = new() { ModelBytes = 5 } }, new HashSet<string> { "late" }, 0),
        ModelBytes: 10,
        BytesSent: 25);

    [BrowserFact]
    public async Task The_page_follows_a_run_shows_names_as_text_and_asks_nobody_else()
    {
        string page = $"http://{Loopback.FreeAddress()}/";
        Command eit = Coordinator("--status", new Uri(page).Authority, "--samples", "1e9");
        await using Browser browser = await Browser.Start();
        await eit.Says(page);
        await browser.Open(page, width: 400);

        Worker("--name", "<script>");
        await Shows("td", "<script>-");
        await Shows("td", "working");
        await Shows("dd", " of 1,073,741,824");
        await Shows("figure svg", "standard error");

        Assert.Single(await browser.Select<string>("script", "e.tagName"));
        Assert.True(await browser.Evaluate<bool>("document.documentElement.scrollWidth <= innerWidth"));
        Assert.Empty(browser.Complaints);
        Assert.All(browser.Requests, request => Assert.Equal(page, request));
        await eit.Signal("TERM");
        await eit.ExitsWith(ExitCode.Interrupted);
        await Shows("#gone:not([hidden])", "has ended");

        async Task Shows(string selector, string text)
        {
            using var patience = new CancellationTokenSource(Loopback.Patience);
            while (!(await browser.Select<string>(selector, "e.textContent")).Any(found => found.Contains(text)))
                await Task.Delay(100, patience.Token);
        }
    }

    [PromtoolFact]
    public async Task The_metrics_pass_promtool_before_and_during_sampling()
    {
        foreach (RunStatus status in (RunStatus[])[new("", "mesh", 0, null, GuestBook.Empty, 0, 0), Midway])
        {
            await using (FileStream file = File.Create(Folder["metrics"]))
                await StatusMetrics.WriteAsync(status, file);

            await Start(new Command("sh", ["-c", "promtool check metrics < \"$0\"", Folder["metrics"]])).ExitsWith(0);
        }
    }

    [Fact]
    public async Task The_numbers_are_the_run_s_and_can_only_be_read()
    {
        HostPort address = Loopback.FreeAddress();
        await using IAsyncDisposable server = await StatusServer.StartAsync(address, new(), () => Midway);

        JsonNode json = JsonNode.Parse(await Client.GetStringAsync($"http://{address}/status.json"));
        string[] metrics = (await Client.GetStringAsync($"http://{address}/metrics")).Split('\n');

        Assert.Equal((600, 8), ((int)json["samples"], (double)json["seconds_left"]));
        Assert.Equal(
            [(Hostile, "working", 50), ("crashed", "lost", 0), ("late", "preparing", 0)],
            Workers(json).Select(w => ((string)w["name"], (string)w["health"], (double)w["samples_per_second"])));
        Assert.All(
            ["eit_samples_total 600", "eit_workers 2", "eit_relative_standard_error 0.001"],
            line => Assert.Contains(line, metrics));
        Assert.Equal(HttpStatusCode.MethodNotAllowed, (await Client.PostAsync($"http://{address}/", null)).StatusCode);
        Assert.Equal(HttpStatusCode.NotFound, (await Client.GetAsync($"http://{address}/study.toml")).StatusCode);
        await Assert.ThrowsAsync<RunFailedException>(() => StatusServer.StartAsync(address, new(), () => Midway));
    }

    [Fact]
    public async Task Beyond_loopback_the_status_is_refused_in_the_clear()
    {
        var refusal = await Assert.ThrowsAsync<InputException>(
            () => StatusServer.StartAsync(new HostPort("0.0.0.0", 0), new(), () => Midway));

        Assert.Matches("^--status.*--credentials.*--insecure", refusal.Message);
    }

    private sealed class PromtoolFactAttribute : FactAttribute
    {
        public PromtoolFactAttribute() =>
            Skip = Programs.Find("promtool") is null ? "Needs promtool, from Debian's prometheus package." : null;
    }
}
