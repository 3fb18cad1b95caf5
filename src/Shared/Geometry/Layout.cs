namespace EitCluster.Geometry;

/// <summary>What is wrong with a layout. Pixels count from 0, backgrounds follow, and −1 is the domain.</summary>
/// <param name="Other">The earlier pixel that <paramref name="Pixel"/> overlaps.</param>
/// <param name="Near">A point at the fault.</param>
/// <param name="Size">How deep an overlap is.</param>
internal sealed record LayoutFault(LayoutFaultKind Kind, int Pixel, int? Other, Point Near, double Size = 0);

internal enum LayoutFaultKind
{
    /// <summary>A polygon crosses or touches itself.</summary>
    SelfCrossing,

    /// <summary>A shape is so small or thin, beside the domain, that its sides cannot be told apart.</summary>
    TooSmall,

    /// <summary>A pixel touches or crosses the boundary, or any shape lies outside it.</summary>
    NotInside,

    /// <summary>Two pixels share some of their area, and neither lies inside the other.</summary>
    Overlap,

    /// <summary>The pixels that are cut out of this one leave nothing of it.</summary>
    Covered,
}

/// <summary>
/// Each pixel is simple and strictly inside the domain. Two pixels lie apart, touch, or lie one inside the other.
/// </summary>
internal static class Layout
{
    /// <summary>The first fault, or null if the layout is valid and so can be meshed.</summary>
    public static LayoutFault? FindFault(
        Shape domain, IReadOnlyList<Shape> pixels, IReadOnlyList<Shape>? backgrounds = null)
    {
        // A pixel far outside would overflow the domain's frame.
        Box surroundings = domain.Bounds.Grown(domain.Bounds.Extent);
        foreach ((int q, Box box) in pixels.Select(pixel => pixel.Bounds).Index())
        {
            if (!surroundings.Contains(box.Min) || !surroundings.Contains(box.Max))
                return new LayoutFault(LayoutFaultKind.NotInside, q, null, box.Center);
        }

        var drawing = new Drawing(domain, pixels);
        LayoutFault? fault = Enumerable.Range(Drawing.Boundary, pixels.Count + 1)
            .SelectMany(owner => ShapeFaults(drawing, owner))
            .FirstOrDefault() ?? Trespass(drawing) ?? Covered(drawing);
        if (fault is not null)
            return fault with { Near = drawing.Frame.Global(fault.Near), Size = drawing.Frame.Unit * fault.Size };
        return (backgrounds ?? [])
            .Select(
                (shape, b) => BackgroundFault(domain, shape) is { } own ? own with { Pixel = pixels.Count + b } : null)
            .FirstOrDefault(found => found is not null);
    }

    private static LayoutFault? BackgroundFault(Shape domain, Shape background)
    {
        Box box = background.Bounds;
        if (!box.Meets(domain.Bounds))
            return new LayoutFault(LayoutFaultKind.NotInside, 0, null, box.Center);
        var alone = new Drawing(domain, [background]);
        return ShapeFaults(alone, 0).FirstOrDefault() is { } own ? own with { Near = alone.Frame.Global(own.Near) }
            : new Drawing(domain, [], [background]).Strokes.Any(stroke => stroke.Owner == Drawing.Layers) ? null
            : new LayoutFault(LayoutFaultKind.NotInside, 0, null, box.Center);
    }

    private static IEnumerable<LayoutFault> ShapeFaults(Drawing drawing, int owner)
    {
        FlatShape shape = drawing[owner];
        if (shape is Polygon polygon && SelfContact(polygon, drawing.Tolerance) is Point contact)
            yield return new LayoutFault(LayoutFaultKind.SelfCrossing, owner, null, contact);
        if (!(Drawing.Thickness(shape) > 20 * drawing.Tolerance))
            yield return new LayoutFault(LayoutFaultKind.TooSmall, owner, null, shape.Bounds.Center);
    }

    private static Point? SelfContact(Polygon polygon, double tolerance)
    {
        List<Point> vertices = [polygon.Vertices[0]];
        foreach (Point vertex in polygon.Vertices.Where(vertex => vertex.DistanceTo(vertices[^1]) > 2 * tolerance))
            vertices.Add(vertex);
        while (vertices.Count > 1 && vertices[^1].DistanceTo(vertices[0]) <= 2 * tolerance)
            vertices.RemoveAt(vertices.Count - 1);

        Curve[] edges = Segment.Ring([.. vertices]);
        var tree = new BoxTree(Array.ConvertAll(edges, edge => edge.Bounds));
        foreach ((int i, Curve edge) in edges.Index())
        {
            foreach (int j in tree.Meeting(edge.Bounds.Grown(tolerance)))
            {
                if (j <= i + 1 || j - i == edges.Length - 1)
                    continue;
                foreach (Point point in edge.Encounters(edges[j]).Select(edge.At))
                {
                    if (edges[j].DistanceTo(point) <= tolerance)
                        return point;
                }
            }
        }

        return null;
    }

    /// <summary>Points of one shape's outline, enough to show any trespass on the other.</summary>
    private static IEnumerable<(int Owner, int Other, Point Point)> Probes(Drawing drawing)
    {
        // Where outlines come close: each encounter, and a point of each stretch between two.
        foreach ((Curve curve, int owner, _) in drawing.Strokes)
        {
            IEnumerable<Stroke> near = drawing.Near(curve.Bounds).Where(stroke => stroke.Owner != owner);
            foreach (IGrouping<int, Stroke> other in near.GroupBy(stroke => stroke.Owner))
            {
                double[] stops = [.. other.SelectMany(stroke => curve.Encounters(stroke.Curve)).Distinct().Order()];
                foreach (double t in stops.Concat(stops.Zip(stops.Skip(1), (a, b) => (a + b) / 2)))
                    yield return (owner, other.Key, curve.At(t));
            }
        }

        // Where they do not: a point of each ring.
        var boxes = new BoxTree([.. drawing.Pixels.Select(pixel => pixel.Bounds)]);
        for (int owner = Drawing.Boundary; owner < drawing.Pixels.Length; owner++)
        {
            foreach (Curve[] ring in drawing[owner].Rings())
            {
                Point point = drawing.Foothold(ring).On;
                foreach (int other in boxes.Meeting(Box.Of(point)).Append(Drawing.Boundary).Where(q => q != owner))
                    yield return (owner, other, point);
            }
        }
    }

    private static LayoutFault? Trespass(Drawing drawing)
    {
        Dictionary<(int Owner, int Other), (double Depth, Point Point)> entries = [];
        foreach ((int owner, int other, Point point) in Probes(drawing))
        {
            if (owner == Drawing.Boundary || other == Drawing.Boundary)
            {
                if (drawing.IsOnOutline(other, point, 2 * drawing.Tolerance)
                    || drawing[other].Contains(point) != (other == Drawing.Boundary))
                {
                    return new LayoutFault(LayoutFaultKind.NotInside, Math.Max(owner, other), null, point);
                }
            }
            else if (!drawing.IsOnOutline(other, point, drawing.Tolerance / 3) && drawing[other].Contains(point)
                && drawing[other].DistanceToOutline(point) is var depth
                && depth > entries.GetValueOrDefault((owner, other)).Depth)
            {
                entries[(owner, other)] = (depth, point);
            }
        }

        // An outline that enters a pixel belongs to one inside it, unless that pixel's outline enters it in turn, or
        // the two only graze.
        return (
            from entry in entries
            let pair = entry.Key
            where entries.ContainsKey((pair.Other, pair.Owner)) || !IsCutOutOf(drawing, pair.Owner, pair.Other)
            orderby Math.Max(pair.Owner, pair.Other), entry.Value.Depth descending
            select new LayoutFault(
                LayoutFaultKind.Overlap,
                Math.Max(pair.Owner, pair.Other),
                Math.Min(pair.Owner, pair.Other),
                entry.Value.Point,
                entry.Value.Depth)).FirstOrDefault();
    }

    private static bool IsCutOutOf(Drawing drawing, int pixel, int other) =>
        drawing.Parents[pixel] is >= 0 and int parent && (parent == other || IsCutOutOf(drawing, parent, other));

    private static LayoutFault? Covered(Drawing drawing) => (
        from inner in Enumerable.Range(0, drawing.Pixels.Length).GroupBy(q => drawing.Parents[q])
        where inner.Key >= 0
        let outer = drawing.Pixels[inner.Key]
        where outer.Area - inner.Sum(q => drawing[q].Area) < 10 * drawing.Tolerance * Drawing.Perimeter(outer)
        select new LayoutFault(LayoutFaultKind.Covered, inner.Key, inner.First(), outer.Centroid)).FirstOrDefault();
}
