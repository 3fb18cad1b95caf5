using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Drawing;

/// <summary>An entry of a legend: a name, and a sample drawn round a point.</summary>
internal sealed record Key(string Name, Func<Point, Markup> Sample)
{
    private static readonly Point Reach = new(8, 0), Corner = new(7, 5);

    public static Key Line(string name, Pen pen) => new(name, p => pen.Draw(Paths.Line(p - Reach, p + Reach)));

    public static Key Patch(string name, Pen pen) =>
        new(name, p => pen.Draw(Paths.Rectangle(new Box(p - Corner, p + Corner))));

    public static Key Dot(string name, Pen pen) => new(name, p => pen.Draw(Paths.Circle(p, 3.5)));
}

/// <summary>
/// An SVG drawing under construction, y downwards. All have one width, at which their text is legible on a phone and
/// in a journal's column.
/// </summary>
/// <param name="name">Its file's name, without the extension.</param>
internal sealed class Figure(string name, string title, double height)
{
    public const double Width = 380;

    private const double LegendRow = 18, Margin = 2;

    private readonly List<Markup> shapes = [];
    private readonly List<Label> labels = [Contained(new Label(new Point(Width / 2, 17), title, Anchor.Middle, 13.5))];
    private int clips;

    public string Name => name;

    public double Height { get; private set; } = height;

    public void Add(Markup shape) => shapes.Add(shape);

    public void Add(Label label) => labels.Add(Contained(label));

    /// <summary>Adds text that may be left out, unless it would leave the figure or touch other text.</summary>
    public void AddIfRoom(params Label[] parts)
    {
        Box needed = parts.Select(part => part.Bounds).Aggregate((a, b) => a.Union(b)).Grown(Margin / 2);
        if (needed.Min.X > 0 && needed.Max.X < Width && !labels.Any(label => label.Bounds.Meets(needed)))
            labels.AddRange(parts);
    }

    public void Draw(Pen pen, Markup path) => Add(pen.Draw(path));

    /// <summary>Adds only the part of <paramref name="content"/> within <paramref name="outline"/>.</summary>
    public void Clip(Markup outline, Markup content) => Add(Clipped(outline, content));

    /// <summary>That part, to be added later.</summary>
    public Markup Clipped(Markup outline, Markup content)
    {
        // Figures share the report's one space of identifiers.
        string id = $"{name.Replace('/', '-')}-clip{++clips}";
        return Markup.Of($"""
            <clipPath id="{id}"><path d="{outline}"/></clipPath>
            <g clip-path="url(#{id})">{content}</g>
            """);
    }

    /// <summary>Appends centred rows of keys below everything else.</summary>
    public void Legend(params IEnumerable<Key> keys)
    {
        static double Span(Key key) => 40 + Lettering.Width(key.Name, 11.5);
        for (var rest = new Queue<Key>(keys); rest.Count > 0; Height += LegendRow)
        {
            List<Key> row = [rest.Dequeue()];
            while (rest.TryPeek(out Key? next) && row.Sum(Span) + Span(next) <= Width)
                row.Add(rest.Dequeue());
            double x = (Width - row.Sum(Span)) / 2;
            foreach (Key key in row)
            {
                Add(key.Sample(new Point(x + 17, Height + 6)));
                Add(new Label(new Point(x + 30, Height + 10), key.Name, Size: 11.5));
                x += Span(key);
            }
        }
    }

    /// <summary>For a web page, which has fonts or could not be read anyway.</summary>
    public Markup Inline() => Svg(title, Lettering.AsText(labels));

    /// <summary>A file of its own, with <paramref name="subject"/> added to its description.</summary>
    public string Standalone(string subject) => $"""
        <?xml version="1.0" encoding="UTF-8"?>
        {Svg($"{subject}: {title}", Lettering.AsOutlines(labels))}

        """;

    /// <summary>Made smaller if it is wider than the figure, and moved sideways until it is inside.</summary>
    private static Label Contained(Label label)
    {
        label = label with { Size = label.Size * Math.Min(1, (Width - 2 * Margin) / label.Bounds.Width) };
        double shift = Math.Max(0, Margin - label.Bounds.Min.X) + Math.Min(0, Width - Margin - label.Bounds.Max.X);
        return label with { At = label.At + new Point(shift, 0) };
    }

    private Markup Svg(string description, Markup text) => Markup.Of($"""
        <svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" role="img"
         viewBox="0 0 {Width} {Height}" width="{2 * Width}" height="{2 * Height}"
         stroke-linejoin="round" font-family="Arial, Helvetica, 'Liberation Sans', sans-serif">
        <title>{description}</title>
        <rect width="{Width}" height="{Height}" fill="{Palette.Paper}"/>
        {shapes}
        {text}
        </svg>
        """);
}
