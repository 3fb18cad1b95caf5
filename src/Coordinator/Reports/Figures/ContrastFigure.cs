using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Forward;
using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>Each pixel's two means beside the background. A theorem applies when all lie on one side of it.</summary>
internal static class ContrastFigure
{
    private const int MostNamed = 24;

    private static readonly Pen Mean = Pen.Filled(Palette.Blue), Harmonic = Pen.Filled(Palette.Vermilion);
    private static readonly Pen Between = new(Palette.Rule, 1.5), Background = new(Palette.Ink, 1, "5 3");

    public static Figure Of(IReadOnlyList<Contrast> pixels, string[] names)
    {
        const string Name = "figures/contrast", Title = "Mean conductivity of each pixel";
        const double background = 1;
        double low = Math.Min(background, pixels.Min(p => p.HarmonicRatio));
        double high = Math.Max(background, pixels.Max(p => p.MeanRatio));
        double margin = 1.1 * Math.Pow(high / low, 0.05);
        var values = new Axis("conductivity over σ₀", low / margin, high * margin, IsLogarithmic: true);
        bool named = pixels.Count <= MostNamed;
        Plot plot = named
            ? BarChart.Rows(Name, Title, values, names, 16)
            : Plot.Chart(Name, Title, values, new Axis("pixel", pixels.Count + 1, 0) { FinestStep = 1 });

        (Point Harmonic, Point Mean)[] ends = [.. pixels.Select((pixel, q) =>
            (plot.At(pixel.HarmonicRatio, named ? q : q + 1), plot.At(pixel.MeanRatio, named ? q : q + 1)))];
        double size = named ? 3.2 : 1.4;
        plot.Line(Background, new Point(background, plot.Y.Min), new Point(background, plot.Y.Max));
        plot.Figure.Draw(Between, Markup.Join(ends.Select(end => Paths.Line(end.Harmonic, end.Mean))));
        plot.Figure.Draw(Harmonic, Markup.Join(ends.Select(end => Paths.Diamond(end.Harmonic, 1.8 * size))));
        plot.Figure.Draw(Mean, Markup.Join(ends.Select(end => Paths.Circle(end.Mean, size))));
        plot.Figure.Legend(
            new Key("1/E(1/σ)", at => Harmonic.Draw(Paths.Diamond(at, 5))),
            Key.Dot("E σ", Mean),
            Key.Line("background", Background));
        return plot.Figure;
    }
}
