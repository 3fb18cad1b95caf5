using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using EitCluster.Coordinator.Examinations;
using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;
using EitCluster.Storage;

namespace EitCluster.Coordinator.Reports;

/// <summary>
/// The player for a series. It is a page of its own, so that the report stays free of scripts. Its policy allows only
/// its one script, and no request.
/// </summary>
internal static class SeriesPage
{
    public const string FileName = "series.html";

    public static void Write(string folder, DetectOutcome outcome, TankSeries series)
    {
        (ImageGrid grid, string script) = (outcome.Detection.Grid, Resource.Text("series.js").ReplaceLineEndings("\n"));
        double reach = Math.Max(1e-6, series.Pictures.Select(
            picture => picture.Max(value => float.IsNaN(value) ? 0.0 : Math.Abs(value))).Quantile(0.98));
        int[] shown = [.. Enumerable.Range(0, series.Pictures.Count).Select(k => k * series.Stride)];

        // Numbers and base64 alone, so nothing of the user's can end the element.
        string data = JsonSerializer.Serialize(new
        {
            side = series.Side,
            reach,
            frames = shown.Select(frame => frame + 1),
            times = series.Times is { } times ? shown.Select(frame => Math.Round(times[frame], 4)) : null,
            means = shown.Select(frame => double.IsFinite(series.Means[frame]) ? (float)series.Means[frame] : 0),
            colours = ColourMap.Diverging.Entries,
            electrodes = outcome.Scene.Electrodes!.Centers(grid.Domain).Select(place =>
                (float[])[(float)((place.X - grid.Cube.Min.X) / grid.Cube.Width),
                    (float)((grid.Cube.Max.Y - place.Y) / grid.Cube.Width)]),
            pictures = series.Pictures.SelectMany(picture => picture)
                .Select(value => ColourMap.Index(0.5 + value / reach / 2)).ToArray(),
        });
        string hash = Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)));
        string thinned = series.Stride > 1 ? $" One frame in {series.Stride} is shown; series.npy has all." : "";
        string view = grid.Dimension == 3 ? " The view is from above, of the strongest change below each point." : "";
        AtomicFile.WriteText(Path.Combine(folder, FileName), Markup.Of($$"""
            <!DOCTYPE html>
            <html lang="en-GB">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy"
                content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{{hash}}'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{{outcome.Title}}</title>
            <link rel="icon" href="data:,">
            <style>{{Markup.Trusted(Resource.Text("report.css"))}}
            .player { display: flex; flex-wrap: wrap; gap: 1rem; align-items: center; margin: 1rem 0 }
            .player canvas { max-width: 100%; min-width: 0; cursor: crosshair; background: #fff }
            #frame { flex: 1 }
            </style>
            </head>
            <body>
            <header><p class="product">EitCluster series</p><h1>{{outcome.Title}}</h1>
            <p>ln(σ/σ₀) of {{Wording.Counted(series.Means.Length, "frame")}}, from blue at −{{reach:G2}}, which is
            resistive, to red at +{{reach:G2}}. Click the image to follow a place, and the curves to go to a
            frame.{{view}}{{thinned}}
            The still images are in <a href="report.html">the report</a>.</p></header>
            <main>
            <div class="player"><button id="play">Play</button>
            <input id="frame" type="range" min="0" max="{{shown.Length - 1}}" value="0" aria-label="Frame">
            <output id="where"></output></div>
            <div class="player">
            <canvas id="image" width="400" height="400" role="img" aria-label="The frame's image"></canvas>
            <canvas id="curves" width="560" height="400" role="img" aria-label="Curves over time"></canvas>
            </div>
            <noscript>The player needs scripts. The images are in series.npy.</noscript>
            </main>
            <script id="data" type="application/json">{{Markup.Trusted(data)}}</script>
            <script>{{Markup.Trusted(script)}}</script>
            </body>
            </html>
            """).ToString());
    }
}
