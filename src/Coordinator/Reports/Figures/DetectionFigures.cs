using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Detection;
using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>One picture for each method, and the singular values behind them.</summary>
/// <param name="folder">Where the figures go, relative to the report, with a trailing slash.</param>
/// <param name="suffix">Tells the titles apart when a report shows two detections.</param>
/// <param name="slice">The plane that the pictures show, in a solid body.</param>
/// <param name="tag">Tells the slices' files apart.</param>
internal sealed class DetectionFigures(
    DetectionResult detection, Scene scene, string folder, string suffix, Slice? slice = null, string tag = "")
{
    public Figure Labels()
    {
        DomainMap map = Map("labels", "Best estimate", hasColourBar: false);
        map.Wash();
        foreach (byte label in (byte[])[FittedShapes.Resistive, FittedShapes.Conductive])
        {
            // A solid's cells are too coarse to do the fit's outlines justice.
            Shape[] own = [.. detection.Fit.Found.Where(found => found.Label == label).Select(found => found.Outline)];
            if (slice is null)
                map.Draw(Material.Of(label).Pen, detection.Fit.Labels.Where(value => value == label));
            else
                map.Figure.Draw(Material.Of(label).Pen, map.Path(slice.Outline(own)));
        }

        return map.Finish(Material.Conductive.Key, Material.Resistive.Key);
    }

    public Figure Fit() => Contrasts("fit", "Bounded fit", detection.Fit.Values);

    /// <summary>Any image of ln(σ/σ₀).</summary>
    public Figure Contrasts(string name, string title, Image<double> image)
    {
        DomainMap map = Map(name, title, hasColourBar: true);
        double reach = Math.Max(Values(image).Max(Math.Abs), 0.01);
        map.Draw(image, new Axis("ln(σ/σ₀)", -reach, reach), ColourMap.Diverging);
        return map.Finish();
    }

    public Figure Factorization()
    {
        DomainMap map = Map("factorization", "Factorization", hasColourBar: true);
        double top = Values(detection.Factorization).Max();
        Image<double> relative = detection.Grid.Indicator(cell => top > 0 ? detection.Factorization[cell] / top : 0);
        var values = new Axis("indicator / maximum", Math.Clamp(Values(relative).Min(), 1e-4, 0.1), 1, true);
        map.Draw(relative, values, ColourMap.Sequential);
        map.Draw(DomainMap.Detected, detection.FactorizationMask);
        return map.Finish(Key.Line("detected shape", DomainMap.Detected));
    }

    public Figure Monotonicity()
    {
        DomainMap map = Map("monotonicity", "Linearised monotonicity", hasColourBar: true);
        double beta = detection.Beta > 0 ? detection.Beta : 1;
        double top = Math.Max(Values(detection.Monotonicity).Max(), 10 * beta);
        var values = new Axis("largest β that passes", beta / 100, top, IsLogarithmic: true);
        map.Draw(detection.Monotonicity, values, ColourMap.Sequential, detection.IsIndefinite ? null : beta);
        map.Draw(DomainMap.Detected, detection.MonotonicityMask);
        return map.Finish(Key.Line(detection.LinearBound(), DomainMap.Detected));
    }

    public Figure Nonlinear()
    {
        DomainMap map = Map("monotonicity_nonlinear", "Nonlinear monotonicity", hasColourBar: false);
        map.Wash();
        map.Draw(Material.Passing.Pen, detection.NonlinearMask);
        return map.Finish(Key.Patch(detection.NonlinearBound(), Material.Passing.Pen));
    }

    public Figure SingularValues()
    {
        Spectrum spectrum = detection.Spectrum;
        int count = spectrum.Values.Length;
        Point[] points = [.. spectrum.Values.Select((v, k) => new Point(k + 1, Math.Abs(v)))];
        double lowest = Math.Clamp(points[^1].Y, spectrum.Floor * 1e-4, Math.Max(0.5, spectrum.Floor));
        Axis y = Axis.Decades("singular value / largest", [lowest, spectrum.Floor]) with { Max = 3 };
        var x = new Axis("index", 0, count + 1) { FinestStep = 1 };
        var plot = Plot.Chart(folder + "singular_values", "Singular values of L" + suffix, x, y);

        Pen floor = new(Palette.Muted, 1, "1 3"), cut = new(Palette.Ink, 1, "5 3");
        plot.Line(floor, new Point(x.Min, spectrum.Floor), new Point(x.Max, spectrum.Floor));
        plot.Line(cut, new Point(detection.Cutoff + 0.5, y.Min), new Point(detection.Cutoff + 0.5, y.Max));
        List<Key> keys = [];
        void Series(string name, Pen pen, Func<int, bool> belongs)
        {
            Point[] own = [.. points.Where((point, k) => belongs(k) && point.Y >= y.Min)];
            plot.Dots(pen, count > 60 ? 1.9 : 2.8, own);
            if (own.Length > 0)
                keys.Add(Key.Dot(name, pen));
        }

        Series("conductive", Pen.Filled(Palette.Vermilion), k => k < detection.Cutoff && spectrum.Values[k] < 0);
        Series("resistive", Pen.Filled(Palette.Blue), k => k < detection.Cutoff && spectrum.Values[k] >= 0);
        Series("not used", Pen.Filled(Palette.Rule), k => k >= detection.Cutoff);
        plot.Figure.Legend(keys);
        plot.Figure.Legend(Key.Line($"cut-off, τ = {detection.Cutoff}", cut), Key.Line("error floor δ", floor));
        return plot.Figure;
    }

    private static IEnumerable<double> Values(Image<double> image) =>
        image.Grid.Inside.Select(cell => image[cell]).Where(double.IsFinite).DefaultIfEmpty();

    private DomainMap Map(string name, string title, bool hasColourBar) =>
        new(folder + name + tag, title + suffix, scene, hasColourBar, slice: slice);
}
