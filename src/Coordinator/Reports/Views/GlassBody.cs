using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Geometry;
using EitCluster.Solids;

namespace EitCluster.Coordinator.Reports.Views;

/// <summary>Shaded views of a solid body as if of glass, with its electrodes, and with shapes inside it.</summary>
internal sealed class GlassBody
{
    private const int BodySteps = 40, SilhouettePixels = 256;

    private static readonly ColourMap Glass = new(0xaab6c4, 0xdfe5ec, 0xfafcfe), Known = new(0x6b7785, 0xd5dbe2);
    private static readonly Pen Rim = new(Palette.Muted, 0.8), Stalk = new(Palette.Muted, 0.8, "1.5 2");

    private readonly Scene scene;
    private readonly Camera camera;
    private readonly Markup farSide, layers, rim, truth;
    private readonly (Point Center, Point[] Trace, bool IsNear)[] electrodes = [];

    public GlassBody(Scene scene, Bearing bearing)
    {
        this.scene = scene;
        Surface body = Surface.Round([scene.Domain], BodySteps);
        camera = Diorama.CameraFor(bearing, scene.Domain.Bounds, body.Places);
        Markup Silhouette(Surface surface) =>
            Diorama.Path(new Canvas(camera, SilhouettePixels).Draw(surface, Glass).Silhouette());

        // A known background may reach out of the body, and those parts are laid against its wall.
        var known = new Canvas(camera, Diorama.Pixels / 2);
        Point Within(Point point) => scene.Domain.Contains(point) ? point : ((Solid)scene.Domain).Nearest(point).Place;
        foreach (Shape layer in scene.Layers)
            known.Draw(Surface.Round([layer], BodySteps / 2).Moved(Within), Known);

        farSide = Diorama.Picture(new Canvas(camera, Diorama.Pixels / 2).Draw(body, Glass, inside: true));
        (layers, rim) = (Diorama.Picture(known), Silhouette(body));
        truth = Silhouette(Surface.Round(scene.Truth, 3 * BodySteps / 2));
        if (scene.Electrodes is { } all)
        {
            bool IsNear(Point center) => ((Solid)scene.Domain).Nearest(center).Normal.Dot(bearing.Eye) > 0;
            electrodes = [.. all.Centers(scene.Domain).Zip(all.Traces(scene.Domain), (c, t) => (c, t, IsNear(c)))];
        }
    }

    /// <param name="marks">Points to number, and to tie to the floor so that their depth shows.</param>
    public Figure Show(string name, string title, (Surface Surface, Material Material)[] shapes, params Point[] marks)
    {
        var view = new Diorama(name, title, scene.Domain.Bounds, camera);
        (Canvas solids, Canvas shadows) = (new(camera, Diorama.Pixels), new(camera, SilhouettePixels));
        Point OnFloor(Point point) => point with { Z = scene.Domain.Bounds.Min.Z };
        foreach ((Surface surface, Material material) in shapes)
        {
            solids.Draw(surface, material.Shades);
            shadows.Draw(surface.Moved(OnFloor), Glass);
        }

        view.Draw(farSide, opacity: 0.55);
        view.Draw(Pen.Filled(Palette.Ink).Draw(Diorama.Path(shadows.Silhouette())), opacity: 0.12);
        DrawElectrodes(view, near: false);
        view.Draw(layers, opacity: 0.35);
        view.Figure.Draw(Stalk, Markup.Join(marks.Select(mark => Paths.Line(view.At(mark), view.At(OnFloor(mark))))));
        view.Draw(solids);
        view.Figure.Draw(Rim, rim);
        view.Figure.Draw(DomainMap.TruePen, truth);
        foreach ((int k, Point mark) in marks.Index())
            view.Figure.AddIfRoom(new Label(view.At(mark) + new Point(0, 4), $"{k + 1}", Anchor.Middle));
        DrawElectrodes(view, near: true);

        List<Key> keys = [.. shapes.Select(shape => shape.Material).Distinct().Select(material => material.Key)];
        keys.AddRange(scene.Layers.Take(1).Select(_ => Key.Patch("known", Pen.Filled(Palette.Rule))));
        keys.AddRange(scene.Truth.Take(1).Select(_ => Key.Line("true outline", DomainMap.TruePen)));
        view.Figure.Legend(keys);
        return view.Figure;
    }

    /// <summary>Those on the near side are mere outlines, which hide nothing.</summary>
    private void DrawElectrodes(Diorama view, bool near)
    {
        foreach ((int e, var electrode) in electrodes.Index().Where(each => each.Item.IsNear == near))
        {
            string colour = e == 0 ? Palette.Vermilion : Palette.Ink;
            Markup outline = Paths.Loops([electrode.Trace.Select(view.At)]);
            view.Draw(Pen.Filled(colour).Draw(outline), opacity: e == 0 ? 0.6 : near ? 0.22 : 0.15);
            if (near)
                view.Figure.Draw(new Pen(colour, 0.8), outline);
            if (e < 2)
            {
                Point above = new(view.At(electrode.Center).X, electrode.Trace.Min(point => view.At(point).Y) - 3);
                view.Figure.AddIfRoom(new Label(above, $"E{e + 1}", Anchor.Middle, 10) { Colour = colour });
            }
        }
    }
}
