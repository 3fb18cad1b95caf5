using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>First outlines from an image: a watershed finds its hills, and each is cut part of the way up.</summary>
internal static class Segmentation
{
    public const int MostInclusions = 12;

    /// <summary>Hills below this share of the highest are left to the search for missed inclusions.</summary>
    private const double Faintest = 0.15;

    /// <summary>So are those that hold less than this share of the heaviest one's integral.</summary>
    private const double Lightest = 0.04;

    /// <summary>The share of its height at which a hill is cut.</summary>
    private const double Cut = 0.45;

    /// <param name="saddle">Two hills are one if the pass between them is above this share of the lower.</param>
    public static Inclusion[] Of(Medium medium, double[] image, double saddle)
    {
        double highest = image.Max(Math.Abs);
        ILookup<int, int> neighbours = medium.Mesh.Cells.SelectMany(Edge.AllOf).Distinct()
            .SelectMany(edge => new[] { edge, new Edge(edge.High, edge.Low) }).ToLookup(e => e.Low, e => e.High);
        List<(Inclusion Inclusion, double Mass)> found = [];
        foreach (int sign in (int[])[1, -1])
        {
            double[] height = Array.ConvertAll(image, s => sign * s);
            int[] summits = Summits(neighbours, height, saddle);
            foreach (int summit in summits.Distinct().Where(top => top >= 0 && height[top] > Faintest * highest))
            {
                double[] hill = [.. height.Select((h, node) => summits[node] == summit ? h : 0)];
                double mass = Vectors.Dot(medium.Means(hill), medium.Measures);
                if (Sketch(medium, hill, measure => sign * Math.Min(mass / measure, height[summit])) is { } inclusion)
                    found.Add((inclusion, mass));
            }
        }

        double heaviest = found.Select(hill => hill.Mass).DefaultIfEmpty().Max();
        return [.. found.Where(hill => hill.Mass > Lightest * heaviest).OrderByDescending(hill => hill.Mass)
            .Take(MostInclusions).Select(hill => hill.Inclusion)];
    }

    /// <summary>The largest closed level line of a field on the nodes, with the higher ground on its left.</summary>
    public static Polygon? Contour(Mesh mesh, double[] height, double level)
    {
        // Each crossing is named by its edge, from the node above the level to the node below.
        Dictionary<(int, int), (int, int)> next = [];
        foreach (Simplex t in mesh.Cells)
        {
            ((int, int)? falling, (int, int)? rising) = (null, null);
            for (int k = 0; k < 3; k++)
            {
                (int a, int b) = (t[k], t[(k + 1) % 3]);
                falling = height[a] > level && height[b] <= level ? (a, b) : falling;
                rising = height[a] <= level && height[b] > level ? (b, a) : rising;
            }

            if (falling is { } from && rising is { } to)
                next[from] = to;
        }

        List<Polygon> loops = [];
        foreach ((int, int) start in next.Keys.ToArray())
        {
            List<Point> loop = [];
            for ((int High, int Low) edge = start; next.Remove(edge, out (int, int) following); edge = following)
            {
                double share = (height[edge.High] - level) / (height[edge.High] - height[edge.Low]);
                loop.Add(mesh.Nodes[edge.High] + share * (mesh.Nodes[edge.Low] - mesh.Nodes[edge.High]));
            }

            if (loop.Count >= 3)
                loops.Add(new Polygon([.. loop]));
        }

        return loops.Where(loop => loop.SignedArea > 0).MaxBy(loop => loop.Area);
    }

    /// <param name="contrast">That of an inclusion of a given measure.</param>
    private static Inclusion? Sketch(Medium medium, double[] hill, Func<double, double> contrast)
    {
        if (medium.Dimension == 2)
        {
            return Contour(medium.Mesh, hill, Cut * hill.Max()) is { } outline
                ? Sketches.Along(outline.Vertices, contrast(outline.Area))
                : null;
        }

        double[] means = medium.Means(hill);
        double level = Cut * means.Max();
        (Point, double Volume)[] lumps = [.. medium.Centroids.Zip(medium.Measures).Where((_, t) => means[t] > level)];
        return Sketches.Ellipsoid(lumps, contrast(lumps.Sum(lump => lump.Volume)));
    }

    /// <summary>For each node of positive height the summit that it belongs to, and −1 for the others.</summary>
    private static int[] Summits(ILookup<int, int> neighbours, double[] height, double saddle)
    {
        int[] uphill = Array.ConvertAll(height, _ => -1);
        int Summit(int node) => uphill[node] == node ? node : uphill[node] = Summit(uphill[node]);
        foreach (int node in Enumerable.Range(0, height.Length).Where(i => height[i] > 0).OrderBy(i => -height[i]))
        {
            int[] above = [.. neighbours[node].Where(other => uphill[other] >= 0).OrderBy(other => -height[other])];
            uphill[node] = above.Length == 0 ? node : Summit(above[0]);
            foreach (int other in above)
            {
                (int a, int b) = (Summit(node), Summit(other));
                (int lower, int higher) = height[a] < height[b] ? (a, b) : (b, a);
                if (height[node] > saddle * height[lower])
                    uphill[lower] = higher;
            }
        }

        return [.. uphill.Select((up, node) => up < 0 ? -1 : Summit(node))];
    }
}
