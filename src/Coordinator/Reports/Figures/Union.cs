using EitCluster.Geometry;

namespace EitCluster.Coordinator.Reports.Figures;

/// <summary>One or more shapes, taken together. Safe to share between threads.</summary>
internal sealed class Union
{
    private const int Halvings = 7, FewShapes = 8;

    private readonly IReadOnlyList<Shape> shapes;
    private readonly Box[] boxes;
    private readonly BoxTree tree;

    public Union(IReadOnlyList<Shape> shapes)
    {
        (this.shapes, boxes) = (shapes, [.. shapes.Select(shape => shape.Bounds)]);
        (tree, Bounds) = (new BoxTree(boxes), boxes.Aggregate((a, b) => a.Union(b)));
    }

    public Box Bounds { get; }

    public bool Contains(Point point)
    {
        if (boxes.Length > FewShapes)
            return tree.Meeting(new Box(point, point)).Exists(k => shapes[k].Contains(point));

        for (int k = 0; k < boxes.Length; k++)
        {
            if (boxes[k].Contains(point) && shapes[k].Contains(point))
                return true;
        }

        return false;
    }

    /// <summary>Where the outline lies between two points, to a hundredth of their distance.</summary>
    public Point Crossing(Point inside, Point outside)
    {
        for (int k = 0; k < Halvings; k++)
        {
            Point middle = (inside + outside) / 2;
            (inside, outside) = Contains(middle) ? (middle, outside) : (inside, middle);
        }

        return (inside + outside) / 2;
    }
}
