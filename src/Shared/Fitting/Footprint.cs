using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>
/// The share of each cell that an inclusion covers: its indicator, blurred over the cell's own size. That is smooth in
/// the outline's parameters although the mesh does not follow the outline.
/// </summary>
internal sealed class Footprint
{
    private const int Batch = 512;

    private readonly Medium medium;
    private readonly SampledOutline outline;
    private readonly Lazy<Matrix> swept;

    public Footprint(Inclusion inclusion, Medium medium)
    {
        (this.medium, Inclusion) = (medium, inclusion);
        SampledOutline rough = inclusion.Outline();
        int[] near = Near(rough.Bounds);
        double finest = near.Length == 0 ? 1 : near.Min(t => medium.Sides[t]);
        double wanted = 1.5 * inclusion.RoughPoints * rough.Spacing / finest;
        int around = (int)(inclusion.Dimension == 2 ? Math.Clamp(wanted, 32, 512) : Math.Clamp(wanted, 16, 64));
        outline = inclusion.Outline(around);
        swept = new Lazy<Matrix>(() => Swept(inclusion.Modes.Rule(around)));

        double[] shares = new double[near.Length];
        Dedicated.For((near.Length + Batch - 1) / Batch, () => batch =>
        {
            for (int i = batch * Batch; i < Math.Min(near.Length, (batch + 1) * Batch); i++)
                shares[i] = outline.Share(medium.Centroids[near[i]], Width(near[i]));
        });
        Shares = [.. near.Zip(shares).Where(part => part.Second > 0)];
    }

    public Inclusion Inclusion { get; }

    public (int Cell, double Share)[] Shares { get; }

    /// <summary>
    /// The inclusion as the model feels it, in the body's own coordinates. It lacks the spikes and loops of x(ω) that
    /// are too thin for that, and that would show as specks.
    /// </summary>
    /// <param name="sharpened">Whether to undo the blur, which matters only in a solid's coarse cells.</param>
    public Shape Outline(Frame frame, bool sharpened) => Inclusion.Dimension == 3
        ? (sharpened ? Sharpened() : Inclusion).Outline(64).Global(frame)
        : new Polygon(Array.ConvertAll(LevelLine()?.Vertices ?? outline.Places, frame.Global));

    /// <summary>The contrast that only a quarter of the cells exceed.</summary>
    public double Cap() => Shares.Select(part => Inclusion.ContrastAt(medium.Centroids[part.Cell]))
        .OrderByDescending(Math.Abs).ElementAtOrDefault(Shares.Length / 4);

    /// <summary>Adds a multiple of the derivative of a cell's share by each parameter of the outline.</summary>
    public void AddSlopes(int cell, double factor, Span<double> slopes) =>
        outline.AddBlurred(medium.Centroids[cell], Width(cell), factor, swept.Value, slopes);

    private double Width(int cell) => Math.Max(medium.Sides[cell], outline.Spacing);

    /// <summary>A row for each point of the outline: the measure that it sweeps per unit of each parameter.</summary>
    private Matrix Swept(OutlineModes.Node[] rule)
    {
        var speeds = new Matrix(rule.Length, Inclusion.OutlineParameters);
        for (int i = 0; i < rule.Length; i++)
            Inclusion.Speeds(rule[i], outline.Normals[i], speeds.Row(i));
        return speeds;
    }

    /// <summary>
    /// The solid with sharp edges that is spread as widely as the blurred one which was fitted. A ball has the variance
    /// r²/5 along each axis; the blur adds w²/9 to that, and a cell's own extent about a 25th of its side squared.
    /// </summary>
    private Inclusion Sharpened()
    {
        // Of an inclusion that its cells do not resolve, the data give the moment and not the spread.
        const double MostGrowth = 0.1;
        double added = Shares.Where(part => part.Share < 1)
            .Select(part => Math.Pow(Width(part.Cell), 2) / 9 + Math.Pow(medium.Sides[part.Cell], 2) / 25)
            .DefaultIfEmpty().Average();
        double growth = Math.Log(1 + 5 * added / Math.Pow(outline.Radius, 2)) / 2;
        return Inclusion.Changed(Inclusion.LogRadius, Math.Min(MostGrowth, growth));
    }

    /// <summary>The level line of the share that holds the inclusion's area.</summary>
    private Polygon? LevelLine()
    {
        Mesh mesh = medium.Mesh;
        double[] shares = new double[mesh.Nodes.Length];
        foreach ((int t, _) in Shares)
        {
            foreach (int node in (int[])[mesh.Cells[t].A, mesh.Cells[t].B, mesh.Cells[t].C])
                shares[node] = medium.OnWall[node] ? 0 : outline.Share(mesh.Nodes[node], Width(t));
        }

        double area = Shares.Sum(part => part.Share * medium.Measures[part.Cell]);
        return Enumerable.Range(0, 8).Select(k => Segmentation.Contour(mesh, shares, 0.5 - 0.006 * k * (k + 1)))
            .OfType<Polygon>().MinBy(line => Math.Abs(line.Area - area));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Near(Box box)
    {
        (List<int> near, Point[] centroids, double[] sides) = ([], medium.Centroids, medium.Sides);
        for (int t = 0; t < sides.Length; t++)
        {
            if (box.DistanceSquaredTo(centroids[t]) < sides[t] * sides[t])
                near.Add(t);
        }

        return [.. near];
    }
}
