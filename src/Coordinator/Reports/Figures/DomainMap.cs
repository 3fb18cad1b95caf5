using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>
/// A figure of a flat domain, or of a slice through a solid one, to scale and drawn in layers from the bottom up.
/// </summary>
internal sealed class DomainMap
{
    public static readonly Pen Detected = new(Palette.Vermilion, 2.2);
    public static readonly Pen TruePen = new(Palette.Ink, 1, "3 2.5", WhiteGaps: true);

    private const double Side = 262;
    private const int MostRasterPixels = 512;

    private static readonly Pen LayerPen = new("#7d8894", 1.1);
    private static readonly Pen ElectrodePen = new(Palette.Ink, 4), FirstElectrodePen = new(Palette.Vermilion, 4);

    private readonly Scene scene;
    private readonly Slice? slice;
    private readonly Box square;
    private readonly Markup boundary;

    /// <param name="window">The part of the plane to show; by default the whole domain.</param>
    public DomainMap(string name, string title, Scene scene, bool hasColourBar, Box? window = null, Slice? slice = null)
    {
        (this.scene, this.slice) = (slice is null ? scene : scene with { Electrodes = null }, slice);
        (square, string axes) = (slice?.Square ?? scene.Domain.Bounds.Cube, slice?.Axes ?? "xy");
        Box view = window ?? square.Grown(square.Width * (this.scene.Electrodes is null ? 0.02 : 0.095));
        var corner = new Point(hasColourBar ? 46 : 72, 28);
        Plot = new Plot(
            new Figure(name, title, corner.Y + Side + 42),
            new Box(corner, corner + new Point(Side, Side)),
            new Axis(axes[..1], view.Min.X, view.Max.X),
            new Axis(axes[1..2], view.Min.Y, view.Max.Y));
        boundary = Path(slice?.Boundary ?? ((FlatShape)scene.Domain).Outlines());
    }

    public Plot Plot { get; }

    public Figure Figure => Plot.Figure;

    public Markup Path(IEnumerable<IEnumerable<Point>> loops) => Paths.Loops(loops.Select(l => l.Select(Plot.At)));

    public void Wash() => Figure.Draw(Pen.Filled(Palette.Wash), boundary);

    public void Draw(Pen pen, Image<bool> mask) =>
        Figure.Draw(pen, Path(Contour.Of(slice?.Of(mask) ?? mask).Select(Contour.Smoothed)));

    /// <summary>A raster that covers the domain's bounding square, cut to the domain.</summary>
    public void Draw(Raster raster) =>
        Figure.Clip(boundary, raster.Over(Box.Of(Plot.At(square.Min), Plot.At(square.Max))));

    public void Draw(Image<double> image, Axis values, ColourMap colours, double? threshold = null)
    {
        image = slice?.Of(image) ?? image;
        int cells = image.Grid.Size, size = Math.Min(cells, MostRasterPixels);
        double[] fractions = new double[size * size];
        for (int i = 0; i < fractions.Length; i++)
        {
            int row = (2 * (i / size) + 1) * cells / (2 * size), column = (2 * (i % size) + 1) * cells / (2 * size);
            fractions[i] = values.Fraction(image[row * cells + column]);
        }

        Draw(Raster.Of(size, size, colours, (row, column) => Nearest(fractions, size, row, column)));
        Plot.DrawColourBar(values, colours, threshold is { } value ? (value, Detected) : null);
    }

    /// <summary>Adds the boundary, the known and true outlines, the electrodes, the axes and the legend.</summary>
    public Figure Finish(params IEnumerable<Key> keys)
    {
        Markup truth = TruePen.Draw(Path(slice?.Truth ?? scene.Outlines));
        Point[][] layers = slice?.Layers ?? [.. scene.Layers.SelectMany(layer => ((FlatShape)layer).Outlines())];
        if (layers.Length > 0)
        {
            Figure.Clip(boundary, Figure.Clipped(Paths.Rectangle(Plot.Frame), LayerPen.Draw(Path(layers))));
            keys = keys.Append(Key.Line("known", LayerPen));
        }

        Figure.Clip(Paths.Rectangle(Plot.Frame), Markup.Join(new Pen(Palette.Muted).Draw(boundary), truth));
        if (scene.Electrodes is { } electrodes)
            DrawElectrodes(electrodes);
        Plot.DrawX(grid: false);
        Plot.DrawY(grid: false);
        Figure.Legend(scene.Truth.Count > 0 ? keys.Append(Key.Line("true outline", TruePen)) : keys);
        return Figure;
    }

    /// <summary>Cells just outside the domain borrow a neighbour's value, so that colour reaches the rim.</summary>
    private static double Nearest(double[] values, int size, int row, int column)
    {
        int Within(int index) => Math.Clamp(index, 0, size - 1);
        double value = values[row * size + column];
        for (int k = 0; k < 9 && double.IsNaN(value); k++)
            value = values[Within(row + k / 3 - 1) * size + Within(column + k % 3 - 1)];
        return value;
    }

    private void DrawElectrodes(Electrodes electrodes)
    {
        // Past 40 the numbers would collide.
        int stride = (electrodes.Count + 39) / 40;
        Point[][] traces = electrodes.Traces(scene.Domain);
        Point[] centers = electrodes.Centers(scene.Domain);
        for (int e = 0; e < electrodes.Count; e++)
        {
            Point from = Plot.At(traces[e][0]), middle = Plot.At(centers[e]), to = Plot.At(traces[e][^1]);
            Pen pen = e == 0 ? FirstElectrodePen : ElectrodePen;
            Figure.Draw(pen, Paths.Line(traces[e].Select(Plot.At)));
            if (e % stride != 0)
                continue;
            Point outward = (to - from).Perpendicular / from.DistanceTo(to);
            var at = middle + 12 * outward + new Point(0, 3.5);
            Figure.AddIfRoom(new Label(at, $"{e + 1}", Anchor.Middle, 10) { Colour = pen.Stroke });
        }
    }
}
