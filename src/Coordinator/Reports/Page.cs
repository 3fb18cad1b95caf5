using System.Reflection;
using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Storage;

namespace EitCluster.Coordinator.Reports;

internal enum Tone
{
    Neutral,
    Good,
    Warning,
    Bad,
}

/// <summary>The parts that reports are made of, and the files that one becomes.</summary>
internal sealed class Page(string title)
{
    private readonly List<Figure> figures = [];
    private readonly List<string> absent = [];

    public static string Version { get; } = typeof(Page).Assembly
        .GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    public static Markup Section(string heading, params IEnumerable<Markup> parts) =>
        Markup.Of($"<section><h2>{heading}</h2>{parts}</section>");

    public static Markup Subsection(string heading, Markup content) => Markup.Of($"<h3>{heading}</h3>{content}");

    public static Markup Paragraph(Markup.Builder text) => Markup.Of($"<p>{Prose(text)}</p>");

    public static Markup Verdict(Tone tone, string headline, Markup.Builder detail) => Markup.Of($"""
        <div class="verdict {tone.ToString().ToLowerInvariant()}"><strong>{headline}</strong>{Paragraph(detail)}</div>
        """);

    public static Markup Warnings(IEnumerable<string> warnings) => Markup.Join(
        warnings.Select(text => Markup.Of($"""<div class="verdict warning"><p><b>Warning:</b> {text}</p></div>""")));

    public static Markup Facts(params IEnumerable<(string Name, string Value)> facts) => Markup.Of($"""
        <dl class="facts">{facts.Select(f => Markup.Of($"<div><dt>{f.Name}</dt><dd>{f.Value}</dd></div>"))}</dl>
        """);

    public static Markup Gallery(params IEnumerable<Markup> figures) =>
        Markup.Of($"""<div class="figures">{figures}</div>""");

    /// <summary>Side by side where there is room, else one below the other.</summary>
    public static Markup Beside(params IEnumerable<Markup> parts) =>
        Markup.Of($"""<div class="beside">{parts.Select(part => Markup.Of($"<div>{part}</div>"))}</div>""");

    /// <summary>A long table is folded away under <paramref name="subject"/>.</summary>
    public static Markup Table(string subject, string[] header, IReadOnlyList<string[]> rows)
    {
        static Markup Row(string tag, string[] cells) =>
            Markup.Of($"<tr>{cells.Select(cell => Markup.Of($"<{tag}>{cell}</{tag}>"))}</tr>");
        var table = Markup.Of($"""
            <div class="table"><table aria-label="{subject}">
            <thead>{Row("th", header)}</thead><tbody>{rows.Select(row => Row("td", row))}</tbody>
            </table></div>
            """);
        return rows.Count > 24 ? Folded($"{subject} ({rows.Count})", table) : table;
    }

    public static Markup Folded(string summary, Markup content) =>
        Markup.Of($"<details><summary>{summary}</summary>{content}</details>");

    public static Markup Code(string text) =>
        Markup.Of($"<pre>{text.TrimEnd().Split('\n').Select(line => Markup.Of($"{line}"))}</pre>");

    /// <summary>Places a figure on the page, and among the files that <see cref="Write"/> writes.</summary>
    public Markup Show(Figure figure, Markup.Builder caption)
    {
        figures.Add(figure);
        return Markup.Of($"<figure>{figure.Inline()}<figcaption>{Prose(caption)}</figcaption></figure>");
    }

    /// <summary>Figures that this report lacks. An earlier report's would pass for its own, so they go.</summary>
    public void Omit(params IEnumerable<string> names) => absent.AddRange(names);

    /// <summary>The page holds no script and its policy forbids every request, so it is safe to pass on.</summary>
    public void Write(string folder, Markup lead, params IEnumerable<Markup> sections)
    {
        var html = Markup.Of($"""
            <!DOCTYPE html>
            <html lang="en-GB">
            <head>
            <meta charset="utf-8">
            <meta http-equiv="Content-Security-Policy"
             content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>{title}</title>
            <link rel="icon" href="data:,">
            <style>{Markup.Trusted(Resource.Text("report.css"))}</style>
            </head>
            <body>
            <header><p class="product">EitCluster report</p><h1>{title}</h1>{lead}</header>
            <main>{sections}</main>
            <footer>Written by EitCluster {Version}. Beside this file, <code>summary.json</code> holds the numbers and
            <code>figures/</code> each picture as SVG.</footer>
            </body>
            </html>

            """);
        foreach (Figure figure in figures)
            AtomicFile.WriteText(Path.Combine(folder, figure.Name + ".svg"), figure.Standalone(title));
        foreach (string name in absent)
            File.Delete(Path.Combine(folder, name + ".svg"));
        AtomicFile.WriteText(Path.Combine(folder, "report.html"), html.ToString());
    }

    /// <summary>Keeps a line from breaking inside a formula.</summary>
    private static Markup Prose(Markup.Builder text) => Markup.Trusted("=≤≥+−".Aggregate(
        Markup.Of(text).ToString(), (html, sign) => html.Replace($" {sign} ", $"&nbsp;{sign}&nbsp;")));
}
