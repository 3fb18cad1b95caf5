namespace EitCluster.Geometry;

/// <summary>A layout in its domain's <see cref="Geometry.Frame"/>, with its curves indexed by place.</summary>
internal sealed class Drawing
{
    /// <summary>The owner of the domain's curves.</summary>
    public const int Boundary = -1;

    /// <summary>The owner of the curves between known backgrounds.</summary>
    public const int Layers = -2;

    private readonly BoxTree tree;

    public Drawing(Shape domain, IReadOnlyList<Shape> pixels, IReadOnlyList<Shape>? backgrounds = null)
    {
        Frame = Frame.Of(domain);
        FlatShape Local(Shape shape) => (FlatShape)shape.In(Frame);
        (Domain, Pixels) = (Local(domain), [.. pixels.Select(Local)]);
        FlatShape[] layers = [.. (backgrounds ?? []).Select(Local)];
        double thinnest = Pixels.Concat(layers).Append(Domain).Select(Thickness).Aggregate(1.0, double.MinNumber);
        double roundOff = 1e-10 + 4e-15 * Frame.Origin.Length / Frame.Unit;
        Tolerance = Math.Max(roundOff, Math.Min(2e-7, 1e-3 * thinnest));

        Parents = FindParents();
        int MarkOf(int owner) => owner == Boundary ? PlaceLabel.Inside : (owner + 1) ^ (Parents[owner] + 1);
        Strokes =
        [
            .. from owner in Enumerable.Range(Boundary, Pixels.Length + 1)
               from curve in this[owner].Rings().SelectMany(ring => ring)
               select new Stroke(curve, owner, MarkOf(owner)),
            .. layers.Length == 0 ? [] : new Overlay(Domain, layers, Tolerance).Strokes(),
        ];
        tree = new BoxTree(Array.ConvertAll(Strokes, stroke => stroke.Curve.Bounds));
    }

    public Frame Frame { get; }

    public FlatShape Domain { get; }

    public FlatShape[] Pixels { get; }

    /// <summary>For each pixel, the smallest one that it is cut out of; −1 if there is none.</summary>
    public int[] Parents { get; }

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

    /// <summary>A point of a ring's longest curve, and one just inside its shape from there.</summary>
    public (Point On, Point Within) Foothold(Curve[] ring)
    {
        Curve longest = ring.MaxBy(curve => curve.Velocity(0.5).Length)!;
        Point inward = longest.Velocity(0.5).Perpendicular / longest.Velocity(0.5).Length;
        return (longest.At(0.5), longest.At(0.5) + 3 * Tolerance * inward);
    }

    /// <summary>Where a pixel's outline meets one between known backgrounds.</summary>
    public IEnumerable<Point> Crossings() =>
        from layer in Strokes
        where layer.Owner == Layers
        from pixel in Near(layer.Curve.Bounds)
        where pixel.Owner >= 0
        from point in layer.Curve.Encounters(pixel.Curve).Select(layer.Curve.At)
        where pixel.Curve.DistanceTo(point) <= Tolerance
        select point;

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

    private int[] FindParents()
    {
        var boxes = new BoxTree(Array.ConvertAll(Pixels, pixel => pixel.Bounds));
        double[] areas = Array.ConvertAll(Pixels, pixel => pixel.Area);
        return
        [
            .. from q in Enumerable.Range(0, Pixels.Length)
               let rings = Pixels[q].Rings()
               let point = rings[0].Length > 0 ? Foothold(rings[0]).Within : default
               select boxes.Meeting(Box.Of(point))
                   .Where(other => (areas[other], q).CompareTo((areas[q], other)) > 0 && Pixels[other].Contains(point))
                   .OrderBy(other => areas[other]).FirstOrDefault(-1),
        ];
    }
}
