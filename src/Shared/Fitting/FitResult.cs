using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Fitting;

/// <summary>An inclusion that the data call for.</summary>
/// <param name="Ratio">σ/σ₀ in its middle. Past about 20 or 1/20, data tell only "metal" or "plastic".</param>
internal sealed record FoundInclusion(Shape Outline, double Ratio)
{
    private readonly Box bounds = Outline.Bounds;

    /// <summary>1 if resistive, 2 if conductive.</summary>
    public byte Label => Ratio < 1 ? (byte)1 : (byte)2;

    public bool Contains(Point point) => bounds.Contains(point) && Outline.Contains(point);
}

/// <summary>The bounded image and the outlines, to be sampled on any grid. Safe to share between threads.</summary>
internal sealed class FitResult(EmptyBody body, double[] image, IReadOnlyList<FoundInclusion> found)
{
    private readonly CellLocator locator = new(body.Coarse.Mesh);

    public IReadOnlyList<FoundInclusion> Found => found;

    /// <summary>The share of the weighted data's sum of squares that the inclusions account for.</summary>
    public required double Explained { get; init; }

    public FitResult Without(IEnumerable<FoundInclusion> some) =>
        new(body, image, [.. found.Except(some)]) { Explained = Explained };

    /// <summary>ln(σ/σ₀) according to the bounded fit.</summary>
    public double ValueAt(Point point)
    {
        (int t, Point xi) = locator.Find(body.Frame.Local(point));
        (Simplex cell, double sum, double total) = (body.Coarse.Mesh.Cells[t], 0, 0);
        for (int k = 0; k < cell.Corners; k++)
        {
            double hat = Math.Max(0, LagrangeElement.Barycentric(xi, k));
            (sum, total) = (sum + hat * image[cell[k]], total + hat);
        }

        return Math.Log(BoundedContrast.Ratio(sum / total));
    }

    /// <summary>0 background, 1 resistive, 2 conductive.</summary>
    public byte LabelAt(Point point)
    {
        for (int n = 0; n < found.Count; n++)
        {
            if (found[n].Contains(point))
                return found[n].Label;
        }

        return 0;
    }
}
