using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Views;

/// <summary>A figure of things in space, over a floor that bears the x and y axes and beside a post for z.</summary>
internal sealed class Diorama
{
    public const int Pixels = 600;

    private const double Side = 300, TickSize = 10.5;

    private static readonly Point Corner = new(44, 24);
    private static readonly Pen Rule = new(Palette.Rule, 0.8), GridLine = new(Palette.Grid, 0.8);

    private readonly Box bounds;

    public Diorama(string name, string title, Box bounds, Camera camera)
    {
        (this.bounds, Camera) = (bounds, camera);
        Figure = new Figure(name, title, Corner.Y + Side * camera.Aspect + 20);
        (Point min, Point max) = bounds;
        DrawAxis(0, min, new Point(-5, 13), across: new Point(0, bounds.Height));
        DrawAxis(1, min with { X = max.X }, new Point(14, 9), across: new Point(-bounds.Width, 0));
        DrawAxis(2, min, new Point(-16, 3), across: default);
    }

    public Figure Figure { get; }

    public Camera Camera { get; }

    /// <summary>A camera that shows the floor and the post of some bounds, and some points within them.</summary>
    public static Camera CameraFor(Bearing bearing, Box bounds, IEnumerable<Point> shown)
    {
        (Point min, Point max) = bounds;
        Point[] frame = [min, min with { X = max.X }, min with { Y = max.Y }, max with { Z = min.Z }];
        return new Camera(bearing, [.. frame, min with { Z = max.Z }, .. shown]);
    }

    /// <summary>Where a point of space lies in the figure.</summary>
    public Point At(Point place) => InView(Camera.Project(place));

    public void Draw(Canvas canvas, double opacity = 1) => Draw(Picture(canvas), opacity);

    public void Draw(Markup picture, double opacity) =>
        Figure.Add(Markup.Of($"""<g opacity="{opacity}">{picture}</g>"""));

    public static Markup Picture(Canvas canvas) => Markup.Join(canvas.Rasters.Select(raster =>
        raster.Over(new Box(Corner, Corner + new Point(Side, Side * raster.Height / raster.Width)))));

    public static Markup Path(IEnumerable<IEnumerable<Point>> silhouette) =>
        Paths.Loops(silhouette.Select(loop => loop.Select(InView)));

    private static Point InView(Point seen) => Corner + Side * new Point(seen.X, seen.Y);

    /// <param name="offset">From a tick to its number, in the figure.</param>
    /// <param name="across">The grid line that each tick sends over the floor.</param>
    private void DrawAxis(int axis, Point start, Point offset, Point across)
    {
        var values = new Axis("xyz"[axis..(axis + 1)], bounds.Min[axis], bounds.Max[axis]);
        Point Along(double value) => start + (value - values.Min) * Point.Along(axis);
        Figure.Draw(GridLine, Paths.Line(At(start + across), At(Along(values.Max) + across)));
        Figure.Draw(Rule, Paths.Line(At(start), At(Along(values.Max))));
        Point name = At(Along((values.Min + values.Max) / 2)) + (1 + 17 / offset.Length) * offset;
        Figure.Add(new Label(name, values.Title, Anchor.Middle));
        foreach (Tick tick in values.Ticks())
        {
            Point foot = At(Along(tick.Value));
            Figure.Draw(GridLine, Paths.Line(foot, At(Along(tick.Value) + across)));
            Figure.Draw(Rule, Paths.Line(foot, foot + 3.5 / offset.Length * offset));
            Figure.AddIfRoom(new Label(foot + offset, tick.Text, Anchor.Middle, TickSize) { Colour = Palette.Muted });
        }
    }
}
