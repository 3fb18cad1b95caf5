using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Figures;

/// <param name="Text">The value in words, written at the end of the row.</param>
/// <param name="From">Where the bar starts, if not at the start of the axis.</param>
internal sealed record Bar(string Name, double Value, string Text, bool StandsOut = false, double From = 0);

/// <summary>Named amounts as horizontal bars.</summary>
internal static class BarChart
{
    private const double RowHeight = 24, Top = 30;

    public static Figure Of(string name, string title, Axis values, IReadOnlyList<Bar> bars)
    {
        double right = 12 + bars.Max(bar => Lettering.Width(bar.Text, 11.5));
        Plot plot = Rows(name, title, values, [.. bars.Select(bar => bar.Name)], right);
        foreach ((int row, Bar bar) in bars.Index())
        {
            Point start = plot.At(Math.Max(bar.From, values.Min), row);
            Point end = plot.At(Math.Max(bar.Value, values.Min), row);
            var box = new Box(start - new Point(0, 7), end + new Point(0, 7));
            plot.Figure.Draw(Pen.Filled(bar.StandsOut ? Palette.Blue : Palette.Sky), Paths.Rectangle(box));
            plot.Figure.Add(new Label(end + new Point(5, 4), bar.Text, Size: 11.5));
        }

        return plot.Figure;
    }

    /// <summary>On a logarithmic axis that starts a decade below the least error, so that each has a bar.</summary>
    public static Figure OfErrors(string name, string title, string unit, IReadOnlyList<Bar> bars) =>
        Of(name, title, Axis.Decades(unit, bars.SelectMany(bar => new[] { bar.Value, bar.Value / 10 })), bars);

    /// <summary>A chart with one named row for each y = 0, 1, … from the top.</summary>
    public static Plot Rows(string name, string title, Axis values, string[] names, double rightMargin)
    {
        string[] fitted = [.. names.Select(text => Lettering.Fitted(text, 12, 125))];
        double left = 14 + fitted.Max(text => Lettering.Width(text, 12)), bottom = Top + RowHeight * names.Length;
        var frame = new Box(new Point(left, Top), new Point(Figure.Width - rightMargin, bottom));
        var rows = new Axis("", names.Length - 0.5, -0.5);
        var plot = new Plot(new Figure(name, title, bottom + 44), frame, values, rows);
        plot.DrawX(grid: true);
        foreach ((int row, string text) in fitted.Index())
            plot.Figure.Add(new Label(plot.At(values.Min, row) + new Point(-8, 4), text, Anchor.End));
        return plot;
    }
}
