using System.Runtime.CompilerServices;
using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Views;
using EitCluster.Geometry;
using EitCluster.Meshing;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>The mesh as a whole and close up, in files whose size does not grow with it.</summary>
internal static class MeshFigures
{
    private const int RasterSide = 800, DetailTriangles = 900;

    /// <summary>Meshes with more triangles than this are drawn with thinner lines, or they would turn solid.</summary>
    private const double FullInkTriangles = 12_000;

    private static readonly ColourMap Ink = new(0xffffff, 0x27496d);
    private static readonly Pen WindowPen = new(Palette.Vermilion, 1.4);
    private static readonly Pen CellPen = new(Palette.Muted, 0.35, Fill: Palette.Paper);
    private static readonly Pen AnomalyPen = CellPen with { Fill = Palette.Sky };

    public static (Figure Whole, Figure Detail) Of(Mesh mesh, Scene scene)
    {
        if (mesh.Dimension == 3)
            return SolidMeshFigures.Of(mesh);
        Box window = Window(mesh);
        return (Whole(mesh, scene, window), Detail(mesh, scene, window));
    }

    private static Figure Whole(Mesh mesh, Scene scene, Box window)
    {
        var map = new DomainMap("figures/mesh", "Mesh", scene, hasColourBar: false);
        if (mesh.Cells.Length <= 2 * DetailTriangles)
            DrawCells(map, mesh, scene.Domain.Bounds);
        else
            map.Draw(Engraving(mesh, scene.Domain.Bounds.Cube));
        map.Figure.Draw(WindowPen, Paths.Rectangle(Box.Of(map.Plot.At(window.Min), map.Plot.At(window.Max))));
        return map.Finish(Key.Patch("close-up", WindowPen));
    }

    private static Figure Detail(Mesh mesh, Scene scene, Box window)
    {
        var map = new DomainMap(
            "figures/mesh_detail", "Mesh, close up", scene with { Electrodes = null }, hasColourBar: false, window);
        DrawCells(map, mesh, window.Grown(window.Width / 4));
        return map.Finish(Key.Patch("anomaly", AnomalyPen));
    }

    private static void DrawCells(DomainMap map, Mesh mesh, Box within)
    {
        ILookup<bool, Point[]> byAnomaly = mesh.Cells.Index()
            .Where(t => within.Meets(Box.Of(mesh.Nodes[t.Item.A], mesh.Nodes[t.Item.B], mesh.Nodes[t.Item.C])))
            .ToLookup(t => t.Item.Region > 0, t => Enumerable.Range(3 * t.Index, 3).SelectMany(mesh.Trace).ToArray());
        map.Figure.Clip(
            Paths.Rectangle(map.Plot.Frame),
            Markup.Join(CellPen.Draw(map.Path(byAnomaly[false])), AnomalyPen.Draw(map.Path(byAnomaly[true]))));
    }

    private static Raster Engraving(Mesh mesh, Box square)
    {
        double strength = 0.7 * Math.Min(1, Math.Sqrt(FullInkTriangles / mesh.Cells.Length) * 1.2);

        // Eight shades compress to a third of the size of 255.
        byte[] indices = Array.ConvertAll(
            Wireframe(mesh, square), amount => ColourMap.Index(Math.Round(8 * strength * amount) / 8));
        return new Raster(RasterSide, RasterSide, indices, Ink);
    }

    /// <summary>A square of about <see cref="DetailTriangles"/> round the anomaly's smallest triangle.</summary>
    private static Box Window(Mesh mesh)
    {
        Simplex finest = mesh.Cells.MinBy(t => t.Region > 0 ? mesh.Measure(t) : double.MaxValue);
        Point center = mesh.Centroid(finest);
        double[] distances = Array.ConvertAll(
            mesh.Nodes, node => Math.Max(Math.Abs(node.X - center.X), Math.Abs(node.Y - center.Y)));
        Array.Sort(distances);
        double reach = distances[Math.Min(DetailTriangles / 2, distances.Length / 5)];

        // Rings that shrink towards a corner would fill any window, however small.
        return Box.Around(center, Math.Max(reach, mesh.Curving is null ? 0 : distances[^1] / 16));
    }

    /// <summary>The length of mesh edge in each pixel, spread bilinearly so that the lines are smooth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static float[] Wireframe(Mesh mesh, Box square)
    {
        float[] ink = new float[RasterSide * RasterSide];
        double scale = RasterSide / square.Width;
        Point Pixel(Point node) => scale * new Point(node.X - square.Min.X, square.Max.Y - node.Y);
        for (int side = 0; side < 3 * mesh.Cells.Length; side++)
        {
            // An inner edge comes once in each direction.
            if (mesh.From(side) > mesh.To(side))
                continue;
            Point end = mesh.Nodes[mesh.To(side)];
            if (!mesh.IsCurved(side / 3))
            {
                Line(mesh.Nodes[mesh.From(side)], end);
                continue;
            }

            Point[] trace = [.. mesh.Trace(side), end];
            for (int k = 1; k < trace.Length; k++)
                Line(trace[k - 1], trace[k]);
        }

        return ink;

        void Line(Point start, Point end)
        {
            Point from = Pixel(start), along = Pixel(end) - from;
            int steps = (int)along.Length + 1;
            double amount = along.Length / steps;
            for (int step = 0; step < steps; step++)
            {
                Point p = from + (step + 0.5) / steps * along;
                double x = Math.Clamp(p.X - 0.5, 0, RasterSide - 1.001);
                double y = Math.Clamp(p.Y - 0.5, 0, RasterSide - 1.001);
                (int at, double right, double down) = ((int)y * RasterSide + (int)x, x - (int)x, y - (int)y);
                ink[at] += (float)(amount * (1 - right) * (1 - down));
                ink[at + 1] += (float)(amount * right * (1 - down));
                ink[at + RasterSide] += (float)(amount * (1 - right) * down);
                ink[at + RasterSide + 1] += (float)(amount * right * down);
            }
        }
    }
}
