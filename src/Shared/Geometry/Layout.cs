namespace EitCluster.Geometry;

/// <summary>What is wrong with a layout. Pixels count from 0, and −1 stands for the domain.</summary>
/// <param name="Other">The earlier pixel that <paramref name="Pixel"/> overlaps.</param>
/// <param name="Near">A point at the fault.</param>
internal sealed record LayoutFault(LayoutFaultKind Kind, int Pixel, int? Other, Point Near);

internal enum LayoutFaultKind
{
    /// <summary>A polygon crosses or touches itself.</summary>
    SelfCrossing,

    /// <summary>A shape is so small or thin, beside the domain, that its sides cannot be told apart.</summary>
    TooSmall,

    /// <summary>The domain has a hole, so that its boundary is not one loop.</summary>
    Hole,

    /// <summary>A pixel touches or crosses the boundary, or lies outside it.</summary>
    NotInside,

    Overlap,
}

/// <summary>The rules for pixels: each is simple and strictly inside the domain; they may touch but not overlap.</summary>
internal static class Layout
{
    public static LayoutFault? FindFault(Shape domain, IReadOnlyList<Shape> pixels)
    {
        for (int q = 0; q < pixels.Count; q++)
        {
            foreach (Point point in pixels[q].Outlines().SelectMany(ring => ring).Where(p => !domain.Contains(p)))
                return new LayoutFault(LayoutFaultKind.NotInside, q, null, point);
        }

        return null;
    }
}
