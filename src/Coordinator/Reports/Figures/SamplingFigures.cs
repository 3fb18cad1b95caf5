using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Sampling;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>How the sample mean settled, and how it compares with SFEM.</summary>
internal static class SamplingFigures
{
    public const string EntriesFigure = "figures/cross_check_entries";

    private const int MostEntries = 400;

    public static Figure Convergence(IReadOnlyList<ErrorRecord> history, double? tolerance)
    {
        ErrorRecord[] known =
            [.. history.Where(r => r.RelativeStandardError > 0 && double.IsFinite(r.RelativeInterval))];
        Point[] errors = [.. known.Select(r => new Point(r.Samples, r.RelativeStandardError))];
        Point[] intervals = [.. known.Select(r => new Point(r.Samples, r.RelativeInterval))];
        Axis x = Axis.Decades("samples N", history.Select(r => (double)r.Samples));
        Axis y = Axis.Decades("relative error of L", [.. errors.Concat(intervals).Select(p => p.Y), tolerance ?? 0]);
        var plot = Plot.Chart("figures/convergence", "Error against sample count", x, y);
        if (known.Length == 0)
        {
            plot.Figure.Add(new Label(plot.Frame.Center, "no scatter between samples", Anchor.Middle));
            return plot.Figure;
        }

        List<Key> keys = [];
        void Series(string name, Pen pen, params Point[] points)
        {
            plot.Line(pen, points);
            keys.Add(Key.Line(name, pen));
        }

        Point Guide(double power) => new(x.Max, errors[0].Y * Math.Pow(errors[0].X / x.Max, power));
        Series("standard error", new Pen(Palette.Blue, 2), errors);
        Series("95% interval", new Pen(Palette.Sky, 2), intervals);
        if (tolerance is { } goal)
            Series("tolerance", new Pen(Palette.Vermilion, 1.4), new Point(x.Min, goal), new Point(x.Max, goal));
        Series("1/√N", new Pen(Palette.Muted, 1, "5 3"), errors[0], Guide(0.5));
        Series("1/N", new Pen(Palette.Muted, 1, "1 3"), errors[0], Guide(1));
        plot.Dots(Pen.Filled(Palette.Blue), 2.8, errors);
        plot.Figure.Legend(keys);
        return plot.Figure;
    }

    /// <summary>The entries of the two results' difference, over the currents that carry nearly all of L.</summary>
    public static Figure Entries(Matrix sampled, Matrix sfem)
    {
        double norm = sampled.FrobeniusNorm is > 0 and var size ? size : 1;
        int n = sampled.Rows;
        while (n > MostEntries || (n > 8 && Math.Abs(sampled[n - 1, n - 1]) < 1e-9 * norm))
            n--;
        Matrix gap = (sampled - sfem).Slice(..n, ..n);
        double reach = Math.Max(gap.Values.Max(Math.Abs) / norm, 1e-16);
        var values = new Axis("difference / norm of L", reach * 1e-6, reach, IsLogarithmic: true);

        var plot = new Plot(
            new Figure(EntriesFigure, "Sampling minus SFEM, entry by entry", 332),
            new Box(new Point(46, 28), new Point(306, 288)),
            new Axis("current", 0.5, n + 0.5) { FinestStep = 1 },
            new Axis("current", n + 0.5, 0.5) { FinestStep = 1 });
        var raster = Raster.Of(n, n, ColourMap.Sequential, (i, j) => values.Fraction(Math.Abs(gap[i, j]) / norm));
        plot.Figure.Add(raster.Over(plot.Frame, smooth: false));
        plot.DrawX(grid: false);
        plot.DrawY(grid: false);
        plot.DrawColourBar(values, ColourMap.Sequential);
        return plot.Figure;
    }
}
