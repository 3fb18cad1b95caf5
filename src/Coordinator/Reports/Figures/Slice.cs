using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>A plane through a solid body, square to an axis and through the centres of one layer of cells.</summary>
internal sealed class Slice
{
    private const int OutlineSteps = 96;

    private readonly ImageGrid solid, flat, fine;
    private readonly int normal;

    public Slice(Scene scene, ImageGrid grid, int normal, Point through)
    {
        (solid, this.normal, Offset) = (grid, normal, grid.Center(grid.CellAt(through))[normal]);
        Square = new Box(Flat(grid.Cube.Min), Flat(grid.Cube.Max));
        Box wider = Square.Grown(Square.Width / OutlineSteps);
        flat = new ImageGrid(new Rectangle(Square.Min, Square.Max), grid.Size);
        fine = new ImageGrid(new Rectangle(Flat(wider.Min, 2), Flat(wider.Max, 2)), OutlineSteps);
        (Boundary, Truth) = (Outline([scene.Domain]), Outline(scene.Truth));
        Layers = [.. scene.Layers.SelectMany(layer => Outline([layer]))];
    }

    /// <summary>Where it meets the axis that is square to it.</summary>
    public double Offset { get; }

    /// <summary>The names of the axes across it, up it and square to it.</summary>
    public string Axes => normal == 2 ? "xyz" : normal == 1 ? "xzy" : "yzx";

    public Box Square { get; }

    public Point[][] Boundary { get; }

    public Point[][] Layers { get; }

    /// <summary>The anomaly's outline, without the faces that pixels share.</summary>
    public Point[][] Truth { get; }

    public Image<T> Of<T>(Image<T> image) =>
        flat.Paint(cell => image[solid.CellAt(InSpace(flat.Center(cell)))], outside: default!);

    /// <summary>Where the surface of some shapes, taken together, meets the plane.</summary>
    public Point[][] Outline(IReadOnlyList<Shape> shapes)
    {
        if (shapes.Count == 0)
            return [];
        var union = new Union(shapes);
        Point Crossing(Point inside, Point outside) => Flat(union.Crossing(InSpace(inside), InSpace(outside)));
        return [.. Contour.Of(fine.Sample(point => union.Contains(InSpace(point)), false), Crossing)
            .Select(loop => loop.ToArray())];
    }

    private static Point Flat(Point p, int axis) => new(axis == 0 ? p.Y : p.X, axis == 2 ? p.Y : p.Z);

    private Point Flat(Point point) => Flat(point, normal);

    private Point InSpace(Point p) => normal == 2 ? new(p.X, p.Y, Offset)
        : normal == 1 ? new(p.X, Offset, p.Y)
        : new(Offset, p.X, p.Y);
}
