namespace EitCluster.Geometry;

/// <summary>A curve of the outline of pixel <paramref name="Owner"/>, or of the domain.</summary>
internal sealed record Stroke(Curve Curve, int Owner);

/// <summary>A layout in its domain's <see cref="Geometry.Frame"/>, with its curves indexed by place.</summary>
internal sealed class Drawing
{
    /// <summary>The owner of the domain's curves.</summary>
    public const int Boundary = -1;

    private readonly BoxTree tree;

    public Drawing(Shape domain, IReadOnlyList<Shape> pixels)
    {
        Frame = Frame.Of(domain);
        Domain = (FlatShape)domain.In(Frame);
        Pixels = [.. pixels.Select(pixel => (FlatShape)pixel.In(Frame))];

        List<Stroke> strokes = [];
        double thinnest = 1;
        for (int owner = Boundary; owner < Pixels.Length; owner++)
        {
            foreach (Curve[] ring in this[owner].Rings())
                strokes.AddRange(ring.Select(curve => new Stroke(curve, owner)));
            thinnest = double.MinNumber(thinnest, Thickness(this[owner]));
        }

        Strokes = [.. strokes];
        tree = new BoxTree(Array.ConvertAll(Strokes, stroke => stroke.Curve.Bounds));
        double roundOff = 1e-10 + 4e-15 * Frame.Origin.Length / Frame.Unit;
        Tolerance = Math.Max(roundOff, Math.Min(2e-7, 1e-3 * thinnest));
    }

    public Frame Frame { get; }

    public FlatShape Domain { get; }

    public FlatShape[] Pixels { get; }

    public Stroke[] Strokes { get; }

    /// <summary>
    /// Points this close are one point. It forgives coordinates that went through single precision, unless a shape is
    /// so thin that it would be harmed.
    /// </summary>
    public double Tolerance { get; }

    public FlatShape this[int owner] => owner == Boundary ? Domain : Pixels[owner];

    /// <summary>Exact but for ellipses, for which it is an estimate.</summary>
    public static double Perimeter(FlatShape shape) =>
        shape.Rings().Sum(ring => ring.Sum(curve => curve.Velocity(0.5).Length));

    /// <summary>The width of a strip, the radius of a disk.</summary>
    public static double Thickness(FlatShape shape) => 2 * shape.Area / Perimeter(shape);

    /// <summary>The indices of the strokes that may enter the box or come within the tolerance of it.</summary>
    public List<int> IndicesNear(Box box) => tree.Meeting(box.Grown(2 * Tolerance));

    public List<Stroke> Near(Box box) => IndicesNear(box).ConvertAll(i => Strokes[i]);

    /// <summary>For a <paramref name="reach"/> of at most twice the tolerance.</summary>
    public bool IsOnOutline(int owner, Point point, double reach) =>
        Near(Box.Of(point)).Exists(stroke => stroke.Owner == owner && stroke.Curve.DistanceTo(point) <= reach);

    /// <summary>The distance to the nearest curve that misses the point, or the limit if that is less.</summary>
    public double Clearance(Point point, double limit) => tree.Nearest(
        point, i => Strokes[i].Curve.DistanceTo(point) is var d && d > 2 * Tolerance ? d : limit, limit).Distance;

    /// <summary>The distance to the domain's boundary, or the limit if that is less.</summary>
    public double Depth(Point point, double limit) => tree.Nearest(
        point, i => Strokes[i].Owner == Boundary ? Strokes[i].Curve.DistanceTo(point) : limit, limit).Distance;
}
