using EitCluster.Geometry;
using EitCluster.Imaging;
using EitCluster.Meshing;

namespace EitCluster.Tests.Meshing;

/// <summary>What must be true of every mesh that the mesher builds.</summary>
internal static class MeshFacts
{
    public static void AssertFollows(Mesh mesh, FlatShape domain, FlatShape[] pixels, int nodes)
    {
        Assert.InRange(mesh.Nodes.Length, 0.9 * nodes, 1.1 * nodes);
        Assert.True(mesh.Cells.All(t => mesh.Measure(t) > 0), "A triangle is flat or clockwise.");
        Assert.Equal(mesh.Nodes.Length, mesh.Cells.SelectMany(t => new[] { t.A, t.B, t.C }).Distinct().Count());
        Assert.Null(Conformity.FindFault(mesh));

        MultiPolygon[] regions = mesh.Outlines();
        Assert.Equal(pixels.Length + 1, regions.Length);
        double slack = 1e-6 * domain.Bounds.Extent;
        AssertInscribed(new MultiPolygon([.. mesh.Loops(_ => true).Select(loop => new Polygon(loop))]), domain, slack);

        // A pixel's shape holds its own region, and those of the pixels that are cut out of it.
        int[] parents = new Drawing(domain, pixels).Parents;
        bool IsIn(int q, int outer) => q >= 0 && (q == outer || IsIn(parents[q], outer));
        foreach ((int q, FlatShape pixel) in pixels.Index())
        {
            MultiPolygon region = !parents.Contains(q) ? regions[q + 1]
                : new([.. mesh.Loops(own => IsIn(own - 1, q)).Select(loop => new Polygon(loop))]);
            AssertInscribed(region, pixel, slack);
        }
    }

    /// <summary>Every angle of every triangle, in degrees.</summary>
    public static IEnumerable<double> Angles(Mesh mesh) =>
        from t in mesh.Cells
        from k in Enumerable.Range(0, 3)
        let u = mesh.Nodes[t[(k + 1) % 3]] - mesh.Nodes[t[k]]
        let v = mesh.Nodes[t[(k + 2) % 3]] - mesh.Nodes[t[k]]
        select double.RadiansToDegrees(Math.Atan2(u.Cross(v), u.Dot(v)));

    // The areas can differ only by the slivers between the chords and the outline, each smaller than chord × sag.
    private static void AssertInscribed(MultiPolygon region, FlatShape shape, double slack)
    {
        Curve[] curves = [.. shape.Rings().SelectMany(ring => ring)];
        double Distance(Point point) => curves.Min(curve => curve.DistanceTo(point));
        Curve[] chords = [.. region.Rings().SelectMany(ring => ring)];
        Assert.InRange(chords.Max(chord => Distance(chord.At(0))), 0, slack);
        double slivers = chords.Sum(chord => chord.Velocity(0).Length * (slack + Distance(chord.At(0.5))));
        Assert.InRange(Math.Abs(region.Area - shape.Area), 0, Math.Min(slivers, 0.2 * shape.Area));
    }
}
