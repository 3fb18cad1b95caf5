using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Drawing;

internal enum Anchor
{
    Start,
    Middle,
    End,
}

/// <summary>A line of text in a figure. <paramref name="At"/> lies on its baseline.</summary>
internal sealed record Label(Point At, string Text, Anchor Anchor = Anchor.Start, double Size = 12)
{
    public string Colour { get; init; } = Palette.Ink;

    /// <summary>Reads upwards.</summary>
    public bool Upright { get; init; }

    public double Width => Lettering.Width(Text, Size);

    /// <summary>From the top of the capitals to the foot of the descenders.</summary>
    public Box Bounds
    {
        get
        {
            double start = -Width * (int)Anchor / 2;
            (Point a, Point b) = (new(start, -0.75 * Size), new(start + Width, 0.22 * Size));
            return Upright ? Box.Of(At - a.Perpendicular, At - b.Perpendicular) : new Box(At + a, At + b);
        }
    }
}

/// <summary>
/// Measures and draws text from built-in outlines with the widths of Arial and Helvetica, so that neither making a
/// figure nor viewing it needs a font.
/// </summary>
internal static class Lettering
{
    private const double Em = 1000;

    private static readonly Dictionary<char, (int Advance, string Outline)> Glyphs = Load();

    public static double Width(string text, double size) => text.Sum(Advance) * size / Em;

    /// <summary>The text, or as much of it as fits before an ellipsis.</summary>
    public static string Fitted(string text, double size, double width)
    {
        int length = 0;
        for (double used = 0; length < text.Length; length++)
        {
            if ((used += Advance(text[length]) * size / Em) > width)
                return text[..Math.Max(length - 2, 0)] + "…";
        }

        return text;
    }

    public static Markup AsText(IEnumerable<Label> labels) => Markup.Join(labels.Select(label => Text(label, 1)));

    /// <summary>
    /// Outlines under transparent text, which can still be searched and copied. A label with a letter that is not
    /// built in is left to the viewer's fonts.
    /// </summary>
    public static Markup AsOutlines(IReadOnlyList<Label> labels)
    {
        ILookup<bool, Label> known = labels.ToLookup(label => label.Text.All(Glyphs.ContainsKey));
        IEnumerable<Markup> definitions = known[true].SelectMany(label => label.Text).Distinct()
            .Select(c => Markup.Of($"""<path id="g{(long)c}" d="{Glyphs[c].Outline}"/>"""));
        return Markup.Of($"<defs>{definitions}</defs>{known[true].Select(Outlined)}{AsText(known[false])}");
    }

    /// <summary>A guess for a letter that is not built in: Chinese and its neighbours are an em wide.</summary>
    private static int Advance(char c) =>
        Glyphs.TryGetValue(c, out var glyph) ? glyph.Advance : c < 0x2E80 ? 600 : 1000;

    private static string Turn(Label label) => label.Upright ? " rotate(-90)" : "";

    /// <summary>The length is stated, so that a viewer without Arial squeezes its wider font into the room.</summary>
    private static Markup Text(Label label, double opacity) => Markup.Of($"""
        <text transform="translate({label.At}){Turn(label)}" text-anchor="{label.Anchor.ToString().ToLowerInvariant()}"
         font-size="{label.Size}" fill="{label.Colour}" fill-opacity="{opacity}"
         textLength="{label.Width}" lengthAdjust="spacingAndGlyphs">{label.Text}</text>
        """);

    private static Markup Outlined(Label label)
    {
        double x = -label.Text.Sum(Advance) * (int)label.Anchor / 2.0;
        List<Markup> letters = [];
        foreach (char c in label.Text)
        {
            letters.Add(Markup.Of($"""<use xlink:href="#g{(long)c}" x="{x}"/>"""));
            x += Advance(c);
        }

        return Markup.Of($"""
            <g transform="translate({label.At}){Turn(label)} scale({label.Size / Em:G4})" fill="{label.Colour}">
            {letters}</g>{Text(label, 0)}
            """);
    }

    private static Dictionary<char, (int, string)> Load()
    {
        Dictionary<char, (int, string)> glyphs = [];
        foreach (string line in Resource.Text("Glyphs.tsv").Split('\n'))
        {
            if (line.Split('\t') is [var code, var advance, var outline])
                glyphs[(char)int.Parse(code)] = (int.Parse(advance), outline);
        }

        return glyphs;
    }
}
