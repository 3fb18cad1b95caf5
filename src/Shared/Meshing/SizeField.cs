using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>A bound on the edge length h at distance r from a point: h² ≤ Size² + Spread·r + (Slope·r)².</summary>
internal readonly record struct SizeBound(Point Center, double Size, double Spread, double Slope)
{
    /// <summary>h ≤ size + slope·r.</summary>
    public static SizeBound Cone(Point center, double size, double slope) => new(center, size, 2 * size * slope, slope);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SquaredAt(double r) => Size * Size + r * (Spread + Slope * Slope * r);
}

/// <summary>
/// The wanted edge length at each point of [−1, 1]²: the least of a far spacing and many bounds. A quadtree keeps,
/// for each cell, the few bounds that can be the least there.
/// </summary>
internal sealed class SizeField
{
    // A lattice of equilateral triangles with unit sides has this area per node.
    private static readonly double AreaPerNode = Math.Sqrt(3) / 2;

    private readonly Cell root;
    private readonly Shape domain;

    public SizeField(Shape domain, double spacing, List<SizeBound> bounds)
    {
        (this.domain, Spacing) = (domain, spacing);
        ExpectedNodes = domain.Measure / (AreaPerNode * spacing * spacing);
        root = Divide(default, 1, CollectionsMarshal.AsSpan(bounds));
    }

    /// <summary>The size far from every bound.</summary>
    public double Spacing { get; }

    /// <summary>The integral of the density of nodes over the domain.</summary>
    public double ExpectedNodes { get; private set; }

    public static double UniformSpacing(double area, int nodes) => Math.Sqrt(area / (AreaPerNode * nodes));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double At(Point point)
    {
        Cell cell = root;
        while (cell.Quarters is { } quarters)
            cell = quarters[(point.X > cell.Center.X ? 1 : 0) + (point.Y > cell.Center.Y ? 2 : 0)];
        return Math.Sqrt(SquaredAt(point, cell.Bounds));
    }

    private static Point Diagonal(int quarter) => new(quarter % 2 == 1 ? 1 : -1, quarter >= 2 ? 1 : -1);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double SquaredAt(Point point, ReadOnlySpan<SizeBound> bounds)
    {
        double least = Spacing * Spacing;
        foreach (ref readonly SizeBound bound in bounds)
            least = double.MinNative(least, bound.SquaredAt((point - bound.Center).Length));
        return least;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cell Divide(Point center, double half, ReadOnlySpan<SizeBound> candidates)
    {
        double reach = Math.Sqrt(2) * half, most = Spacing * Spacing, least = most;
        foreach (ref readonly SizeBound bound in candidates)
            most = double.MinNative(most, bound.SquaredAt((center - bound.Center).Length + reach));
        List<SizeBound> kept = [];
        foreach (ref readonly SizeBound bound in candidates)
        {
            double lowest = bound.SquaredAt(double.MaxNative(0, (center - bound.Center).Length - reach));
            least = double.MinNative(least, lowest);
            if (lowest <= most)
                kept.Add(bound);
        }

        ReadOnlySpan<SizeBound> bounds = CollectionsMarshal.AsSpan(kept);
        if (bounds.Length > 0 && half * half > least && (most > 3 * least || half > 0.04))
        {
            var quarters = new Cell[4];
            for (int k = 0; k < 4; k++)
                quarters[k] = Divide(center + half / 2 * Diagonal(k), half / 2, bounds);
            return new Cell(center, quarters, []);
        }

        // Two-point Gauss quadrature, each way, of the density beyond the uniform one.
        for (int k = 0; k < 4 && bounds.Length > 0; k++)
        {
            Point point = center + half / Math.Sqrt(3) * Diagonal(k);
            if (domain.Contains(point))
                ExpectedNodes += half * half * (1 / SquaredAt(point, bounds) - 1 / (Spacing * Spacing)) / AreaPerNode;
        }

        return new Cell(center, null, [.. bounds]);
    }

    private sealed record Cell(Point Center, Cell[]? Quarters, SizeBound[] Bounds);
}
