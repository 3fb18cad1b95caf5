using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>
/// The share of each triangle that an inclusion covers: its indicator, blurred by K(r) = 3(1 − r²/w²)²/(πw²) over the
/// triangle's own size w. Green's theorem turns that into ∮ M(r) dθ/2π, with M the mass of K within r, which is
/// smooth in the outline's parameters although the mesh does not follow the outline.
/// </summary>
internal sealed class Footprint
{
    private readonly FitMesh mesh;
    private readonly Point[] places, steps;

    public Footprint(Inclusion inclusion, FitMesh mesh)
    {
        (this.mesh, Inclusion) = (mesh, inclusion);
        Point[] rough = inclusion.Outline(32);
        double fastest = rough.Select((p, i) => p.DistanceTo(rough[(i + 1) % 32])).Max() * 32;
        Box reach = Box.Of(rough).Grown(fastest / 64);
        int[] near = Near(reach);
        double finest = near.Length == 0 ? 1 : near.Min(t => mesh.Sides[t]);
        int count = (int)Math.Clamp(1.5 * fastest / finest, 32, 512);
        (places, steps) = (new Point[count], new Point[count]);
        for (int i = 0; i < count; i++)
        {
            (places[i], Point velocity) = inclusion.At(Math.Tau * i / count);
            steps[i] = velocity * (Math.Tau / count);
        }

        Shares =
            [.. near.Select(t => (t, Share: Share(mesh.Centroids[t], mesh.Sides[t]))).Where(part => part.Share > 0)];
    }

    public Inclusion Inclusion { get; }

    public (int Triangle, double Share)[] Shares { get; }

    /// <summary>The number of points along the outline.</summary>
    public int Points => places.Length;

    /// <summary>
    /// The level line of the share that holds the inclusion's area. It lacks the spikes and loops of z(t) that are too
    /// thin for the model to feel, and that would show as specks.
    /// </summary>
    public Polygon Outline()
    {
        double[] shares = new double[mesh.Mesh.Nodes.Length];
        foreach ((int t, _) in Shares)
        {
            for (int k = 0; k < 3; k++)
                shares[mesh.Mesh.Cells[t][k]] = Share(mesh.Mesh.Nodes[mesh.Mesh.Cells[t][k]], mesh.Sides[t]);
        }

        foreach (int node in mesh.Mesh.Boundary())
            shares[node] = 0;
        double area = Shares.Sum(part => part.Share * mesh.Areas[part.Triangle]);
        return Enumerable.Range(0, 8).Select(k => Segmentation.Contour(mesh.Mesh, shares, 0.5 - 0.006 * k * (k + 1)))
            .OfType<Polygon>().MinBy(line => Math.Abs(line.Area - area)) ?? new Polygon(places);
    }

    /// <summary>A row for each point of the outline: the area that it sweeps per unit of each parameter.</summary>
    public Matrix SweptAreas()
    {
        var speeds = new Matrix(Points, Inclusion.OutlineParameters);
        for (int i = 0; i < Points; i++)
            Inclusion.Speeds(Math.Tau * i / Points, -steps[i].Perpendicular, speeds.Row(i));
        return speeds;
    }

    /// <summary>The contrast that only a quarter of the triangles exceed.</summary>
    public double Cap()
    {
        double[] unused = new double[Inclusion.ContrastParameters];
        return Shares.Select(part => Inclusion.ContrastAt(mesh.Centroids[part.Triangle], unused))
            .OrderByDescending(Math.Abs).ElementAtOrDefault(Shares.Length / 4);
    }

    /// <summary>Adds factor·K(r)·values to the row of each point of the outline within reach of a triangle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Spread(int triangle, double factor, ReadOnlySpan<double> values, Matrix rows)
    {
        (Point centre, double w2) = (mesh.Centroids[triangle], mesh.Sides[triangle] * mesh.Sides[triangle]);
        for (int i = 0; i < places.Length; i++)
        {
            double rest = 1 - (places[i] - centre).LengthSquared / w2;
            if (rest > 0)
                Vectors.AddScaled(factor * 3 * rest * rest / (Math.PI * w2), values, rows.Row(i));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Near(Box box)
    {
        List<int> near = [];
        for (int t = 0; t < mesh.Sides.Length; t++)
        {
            if (box.DistanceSquaredTo(mesh.Centroids[t]) < mesh.Sides[t] * mesh.Sides[t])
                near.Add(t);
        }

        return [.. near];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Share(Point centre, double width)
    {
        (double scale, double turns, bool cut) = (1 / (width * width), 0, false);
        for (int i = 0; i < places.Length; i++)
        {
            Point ray = places[i] - centre;
            double u = ray.LengthSquared * scale;
            cut |= u < 1;
            turns += ray.Cross(steps[i]) * (u < 1 ? 3 - u * (3 - u) : 1 / u);
        }

        // Away from the outline the integral is the winding number, and quadrature error must not leak out there.
        turns *= scale / Math.Tau;
        return Math.Clamp(cut ? turns : Math.Round(turns), 0, 1);
    }
}
