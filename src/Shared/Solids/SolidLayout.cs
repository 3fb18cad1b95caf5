using EitCluster.Geometry;

namespace EitCluster.Solids;

/// <summary>
/// The rules of <see cref="Layout"/> for solids. Each pixel is strictly inside the domain. Two pixels may touch, or one
/// may hold the other. A known background need only reach into the domain.
/// </summary>
internal static class SolidLayout
{
    /// <summary>In the domain's frame. OpenCASCADE cannot be trusted with a thinner solid or gap.</summary>
    private const double Thinnest = 1e-4;

    /// <summary>The first fault, or null. The backgrounds' numbers follow the pixels'.</summary>
    public static LayoutFault? FindFault(Shape domain, IReadOnlyList<Shape> pixels, IReadOnlyList<Shape> backgrounds)
    {
        Shape[] parts = [.. pixels, .. backgrounds];
        foreach ((int q, Box box) in parts.Select(part => part.Bounds).Index())
        {
            // A shape far outside would overflow the domain's frame.
            if (!box.Meets(domain.Bounds) || (q < pixels.Count && box.Extent > domain.Bounds.Extent))
                return new LayoutFault(LayoutFaultKind.NotInside, q, null, box.Center);
        }

        var frame = Frame.Of(domain);
        Primitive body = ((Primitive)domain).In(frame);
        Primitive[] solids = [.. parts.Select(part => ((Primitive)part).In(frame))];
        LayoutFault? fault = solids.Prepend(body).Select((solid, i) => ShapeFault(solid, i - 1))
            .Concat(solids.Select((solid, q) => q < pixels.Count ? Escape(solid, q, body) : Absence(solid, q, body)))
            .Concat(Overlaps(solids[..pixels.Count]))
            .FirstOrDefault(found => found is not null);
        return fault is null ? null : fault with { Near = frame.Global(fault.Near), Size = frame.Unit * fault.Size };
    }

    /// <summary>Both are in the domain's frame.</summary>
    public static bool IsStrictlyInside(Primitive solid, Primitive domain) => Escape(solid, 0, domain) is null;

    private static LayoutFault? ShapeFault(Primitive solid, int number) =>
        solid is Prism prism && prism.Base is Polygon
            && Layout.FindFault(prism.Base, []) is { Kind: LayoutFaultKind.SelfCrossing } crossing
            ? crossing with { Pixel = number, Near = crossing.Near with { Z = prism.Bottom } }
            : solid.Thickness >= Thinnest / 2 ? null
            : new LayoutFault(LayoutFaultKind.TooSmall, number, null, solid.Bounds.Center);

    // A solid's surface is all of one piece. So if the domain's keeps clear of it, one point tells where it is.
    private static LayoutFault? Escape(Primitive pixel, int number, Primitive domain)
    {
        (Point place, double gap) = Deepest(domain, pixel);
        Point any = pixel.Nearest(pixel.Centroid).Place;
        return gap < 4 * Solid.Tolerance ? new LayoutFault(LayoutFaultKind.NotInside, number, null, place)
            : domain.Contains(any) ? null
            : new LayoutFault(LayoutFaultKind.NotInside, number, null, any);
    }

    private static LayoutFault? Absence(Primitive background, int number, Primitive domain) =>
        Penetration(background, domain).Depth > Solid.Tolerance
            || Protrusion(domain, background).Depth < Solid.Tolerance
            ? null
            : new LayoutFault(LayoutFaultKind.NotInside, number, null, background.Centroid);

    private static IEnumerable<LayoutFault?> Overlaps(Primitive[] pixels)
    {
        var boxes = new BoxTree(Array.ConvertAll(pixels, pixel => pixel.Bounds.Grown(-Solid.Tolerance / 2)));
        int[] holder = [.. pixels.Select(_ => -1)];
        foreach ((int q, Primitive pixel) in pixels.Index())
        {
            foreach (int p in boxes.Meeting(pixel.Bounds.Grown(-Solid.Tolerance / 2)).Where(p => p < q).Order())
            {
                (int inner, int outer) = pixel.Measure <= pixels[p].Measure ? (q, p) : (p, q);
                (Point Place, double Depth) within = Penetration(pixel, pixels[p]);
                (Point Place, double Depth) beyond = Protrusion(pixels[inner], pixels[outer]);
                if (beyond.Depth <= Solid.Tolerance)
                {
                    if (holder[inner] < 0 || pixels[outer].Measure < pixels[holder[inner]].Measure)
                        holder[inner] = outer;
                }
                else if (within.Depth > Solid.Tolerance)
                {
                    (Point place, double depth) = within.Depth < beyond.Depth ? within : beyond;
                    yield return new LayoutFault(LayoutFaultKind.Overlap, q, p, place, depth);
                }
            }
        }

        foreach (var held in Enumerable.Range(0, pixels.Length).Where(q => holder[q] >= 0).GroupBy(q => holder[q]))
        {
            Primitive outer = pixels[held.Key];
            if (held.Sum(q => pixels[q].Measure) > outer.Measure * (1 - 10 * Solid.Tolerance / outer.Thickness))
                yield return new LayoutFault(LayoutFaultKind.Covered, held.Key, held.First(), outer.Centroid);
        }
    }

    /// <summary>How far the surface of either gets into the other.</summary>
    private static (Point Place, double Depth) Penetration(Primitive one, Primitive other)
    {
        ((Point Place, double Gap) first, (Point Place, double Gap) second) =
            (Deepest(one, other), Deepest(other, one));
        return first.Gap < second.Gap ? (first.Place, -first.Gap) : (second.Place, -second.Gap);
    }

    /// <summary>How far one sticks out of the other, or the other's surface gets into it.</summary>
    private static (Point Place, double Depth) Protrusion(Primitive inner, Primitive outer)
    {
        (Point place, double gap) = inner.Faces()
            .Select(face => face.Least(point => -outer.SignedDistance(point), face.Bounds))
            .Append(Deepest(outer, inner))
            .MinBy(found => found.Item2);
        return (place, -gap);
    }

    /// <summary>The point of one's surface with the least signed distance to the other, if they come close.</summary>
    private static (Point Place, double Gap) Deepest(Primitive surface, Primitive solid)
    {
        Box around = solid.Bounds;
        return surface.Faces().Where(face => face.Bounds.Meets(around.Grown(Thinnest)))
            .Select(face => face.Least(solid.SignedDistance, around))
            .DefaultIfEmpty((default, double.PositiveInfinity))
            .MinBy(found => found.Item2);
    }
}
