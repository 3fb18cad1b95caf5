using System.Security.Cryptography;
using System.Text;
using EitCluster.Coordinator.Cluster;
using EitCluster.Coordinator.Reports;
using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Studies;
using EitCluster.Worker;

namespace EitCluster.Coordinator.Web;

/// <summary>The live page. It is made here, from the report's parts, and its script only asks for it again.</summary>
internal static class StatusPage
{
    private const string Script = """
        async function refresh() {
          try {
            const answer = await fetch(location.href, { signal: AbortSignal.timeout(10000) });
            const page = new DOMParser().parseFromString(await answer.text(), "text/html");
            const details = page.querySelector("details");
            if (details) details.open = document.querySelector("details")?.open ?? false;
            document.querySelector("main").replaceWith(page.querySelector("main"));
            document.title = page.title;
          } catch {
            document.querySelector("#gone").hidden = false;
          }
          setTimeout(refresh, 1000);
        }
        setTimeout(refresh, 1000);
        """;

    /// <summary>No other script may run, and nothing may be fetched from anywhere else.</summary>
    public static string Policy { get; } =
        "default-src 'none'; connect-src 'self'; img-src data:; style-src 'unsafe-inline'; "
        + $"script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(Script)))}'";

    public static Markup Of(RunStatus run) => Markup.Of($"""
        <!DOCTYPE html>
        <html lang="en-GB">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <title>{run.Stage}: {run.Title}</title>
        <link rel="icon" href="data:,">
        <style>{Markup.Trusted(Resource.Text("report.css"))}</style>
        </head>
        <body>
        <main>
        <p class="product">EitCluster status</p>
        <h1>{run.Title}</h1>
        <div id="gone" class="verdict warning" role="alert" hidden>
        <p>The run has ended or cannot be reached. These are its last numbers.</p>
        </div>
        {Progress(run.Stage, run.Seconds, run.Progress)}
        {Page.Section("Workers", Workers(run))}
        {(run.Progress is { History: [_, ..] } progress ? Convergence(progress) : default)}
        </main>
        <footer>EitCluster {Page.Version}. The same numbers are in <a href="status.json">status.json</a> and
        <a href="metrics">metrics</a>.</footer>
        <script>{Markup.Trusted(Script)}</script>
        </body>
        </html>
        """);

    private static Markup Progress(string stage, double seconds, Snapshot? run)
    {
        (string, string)[] always = [("Stage", stage), ("Time so far", Wording.Duration(seconds))];
        if (run is null)
            return Page.Facts(always);
        string about = run.Tolerance is null ? "" : "about ";
        Markup facts = Page.Facts(
        [
            .. always,
            ("Sampling time left", run.SecondsLeft is { } left ? about + Wording.Duration(left) : "not known yet"),
            ("Samples", $"{run.Samples:N0} of {about}{run.ExpectedSamples:N0}"),
            ("Speed", ProgressDisplay.Rate(run.SamplesPerSecond)),
            ("Error (95%)", run.Error?.RelativeInterval.Brief() ?? "not known yet"),
        ]);
        return Markup.Of($"""
            <progress style="width: 100%" aria-label="Samples" value="{run.Samples}" max="{run.ExpectedSamples}">
            </progress>{facts}
            """);
    }

    private static Markup Convergence(Snapshot run) => Page.Section(
        "Error against samples",
        Markup.Of($"<figure>{SamplingFigures.Convergence(run.History, run.Tolerance).Inline()}</figure>"));

    private static Markup Workers(RunStatus run) => run.Workers.Count == 0
        ? Page.Paragraph($"There are none yet.")
        : Page.Table(
            "Workers",
            ["Name", "Health", "Threads", "Samples", "Speed", "Times lost", "Processor", "Release"],
            [
                .. run.Workers.Select(worker => (string[])
                [
                    worker.Tally.Name,
                    worker.ModelBytes is { } bytes && run.ModelBytes > 0
                        ? $"has {Memory.Size(bytes)} of {Memory.Size(run.ModelBytes)}"
                        : worker.Health.Keyword(),
                    $"{worker.Tally.Threads}",
                    $"{worker.Tally.Samples:N0}",
                    ProgressDisplay.Rate(worker.SamplesPerSecond),
                    $"{worker.Tally.TimesLost}",
                    worker.Tally.Processor,
                    worker.Tally.Release,
                ]),
            ]);
}
