using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Drawing;

/// <summary>A pair of axes that fill a frame of a figure.</summary>
internal sealed record Plot(Figure Figure, Box Frame, Axis X, Axis Y)
{
    private const double TickSize = 11, ExponentSize = 8.5, TickLength = 3.5;

    private static readonly Pen Rule = new(Palette.Rule, 0.8), GridLine = new(Palette.Grid, 0.8);

    /// <summary>A figure that is one chart, with its grid and axes drawn.</summary>
    public static Plot Chart(string name, string title, Axis x, Axis y)
    {
        var plot = new Plot(new Figure(name, title, 282), new Box(new Point(56, 30), new Point(364, 238)), x, y);
        plot.DrawY(grid: true);
        plot.DrawX(grid: true);
        return plot;
    }

    public Point At(Point point) => At(point.X, point.Y);

    /// <summary>Values far out of range, such as 0 on a logarithmic axis, land outside the frame.</summary>
    public Point At(double x, double y) => new(
        Frame.Min.X + Math.Clamp(X.Fraction(x), -9, 9) * Frame.Width,
        Frame.Max.Y - Math.Clamp(Y.Fraction(y), -9, 9) * Frame.Height);

    /// <summary>A line through data points, cut off at the frame.</summary>
    public void Line(Pen pen, params IEnumerable<Point> points) =>
        Figure.Clip(Paths.Rectangle(Frame), pen.Draw(Paths.Line(points.Select(At))));

    public void Dots(Pen pen, double radius, IEnumerable<Point> points) =>
        Figure.Draw(pen, Markup.Join(points.Select(point => Paths.Circle(At(point), radius))));

    public void DrawX(bool grid)
    {
        double bottom = Frame.Max.Y;
        foreach (Tick tick in X.Ticks())
        {
            Point foot = At(tick.Value, Y.Min) with { Y = bottom };
            if (grid)
                Figure.Draw(GridLine, Paths.Line(foot, foot with { Y = Frame.Min.Y }));
            Figure.Draw(Rule, Paths.Line(foot, foot with { Y = bottom + TickLength }));
            Write(tick, foot with { Y = bottom + 17 }, Anchor.Middle);
        }

        Figure.Draw(Rule, Paths.Line(Frame.Max with { X = Frame.Min.X }, Frame.Max));
        Figure.Add(new Label(new Point(Frame.Center.X, bottom + 33), X.Title, Anchor.Middle));
    }

    public void DrawY(bool grid)
    {
        double left = Frame.Min.X, clear = left - 12 - Y.Ticks().Select(Width).DefaultIfEmpty().Max();
        WriteUpright(Y.Title, Math.Max(clear, 11));
        foreach (Tick tick in Y.Ticks())
        {
            Point foot = At(X.Min, tick.Value) with { X = left };
            if (grid)
                Figure.Draw(GridLine, Paths.Line(foot, foot with { X = Frame.Max.X }));
            Figure.Draw(Rule, Paths.Line(foot, foot with { X = left - TickLength }));
            Write(tick, foot + new Point(-6, 4), Anchor.End);
        }

        Figure.Draw(Rule, Paths.Line(Frame.Min, Frame.Min with { Y = Frame.Max.Y }));
    }

    /// <summary>A colour bar to the right of the frame, with a line across it at <paramref name="mark"/>.</summary>
    public void DrawColourBar(Axis values, ColourMap colours, (double Value, Pen Pen)? mark = null)
    {
        var box = new Box(new Point(Frame.Max.X + 9, Frame.Min.Y), new Point(Frame.Max.X + 19, Frame.Max.Y));
        Plot bar = this with { Frame = box, Y = values };
        Figure.Add(Raster.Of(1, 255, colours, (row, _) => 1 - row / 254.0).Over(box));
        Figure.Draw(Rule, Paths.Rectangle(box));
        WriteUpright(values.Title, Figure.Width - 5);
        foreach (Tick tick in values.Ticks())
        {
            Point foot = bar.At(X.Max, tick.Value);
            Figure.Draw(Rule, Paths.Line(foot, foot + new Point(TickLength, 0)));
            Write(tick, foot + new Point(5, 4), Anchor.Start);
        }

        if (mark is var (value, pen))
            bar.Line(pen, new Point(X.Min, value), new Point(X.Max, value));
    }

    private static double Width(Tick tick) =>
        Lettering.Width(tick.Text, TickSize) + Lettering.Width(tick.Exponent, ExponentSize);

    private void WriteUpright(string title, double x) =>
        Figure.Add(new Label(new Point(x, Frame.Center.Y), title, Anchor.Middle) { Upright = true });

    private void Write(Tick tick, Point at, Anchor anchor)
    {
        Point start = at with { X = at.X - Width(tick) * (int)anchor / 2 };
        Point raised = start + new Point(Lettering.Width(tick.Text, TickSize), -4.5);
        Label number = new(start, tick.Text, Size: TickSize) { Colour = Palette.Muted };
        Label exponent = number with { At = raised, Text = tick.Exponent, Size = ExponentSize };
        Figure.AddIfRoom(tick.Exponent.Length == 0 ? [number] : [number, exponent]);
    }
}
