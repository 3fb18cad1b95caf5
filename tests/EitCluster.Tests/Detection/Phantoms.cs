using EitCluster.Detection;
using EitCluster.Fitting;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Tests.Detection;

/// <summary>Anomalies of known shape, and what the detection tests ask about them.</summary>
internal static class Phantoms
{
    public static DiskBackground UnitDisk { get; } = new(Disk.Unit, 1, 50);

    /// <summary>Spares the tests of the paper's methods the time of a fit.</summary>
    public static FitResult EmptyFit { get; } = BoundedFit.Of(new Matrix(100, 100), UnitDisk, 0);

    /// <summary>An example's true outline, and the largest α that its laws allow.</summary>
    public static (Shape[] Truth, double Contrast) Example(string name) => name switch
    {
        "one-disk" => ([Round(0.35, 0.2, 0.25)], 8.9666),
        "l-shape" => ([Polygon(-0.45, -0.25, 0.25, -0.25, 0.25, 0.1, -0.1, 0.1, -0.1, 0.45, -0.45, 0.45)], 0.3),
        "disk-and-square" =>
            ([Round(-0.35, 0.35, 0.27), Polygon(0.15, -0.55, 0.55, -0.55, 0.55, -0.15, 0.15, -0.15)], 0.5416),
        _ => ([Round(0.5, 0.25, 0.2), Round(-0.45, 0.35, 0.18), Round(-0.05, -0.5, 0.22)], 0.5416),
    };

    public static Disk Round(double x, double y, double radius) => new(new Point(x, y), radius);

    public static void AssertBallsInsidePass(DetectionResult found, params Shape[] truth)
    {
        int[] inside = [.. found.Grid.Inside.Where(cell => truth.Any(shape => Holds(shape, found.Grid.Center(cell))))];

        Assert.NotEmpty(inside);
        Assert.Equal(0, inside.Count(cell => !found.MonotonicityMask[cell]));
        Assert.Equal(0, inside.Count(cell => !found.NonlinearMask[cell]));

        bool Holds(Shape shape, Point p) => shape.Contains(p) && shape.DistanceToOutline(p) >= found.Options.BallRadius;
    }

    private static Polygon Polygon(params double[] coordinates) =>
        new([.. coordinates.Chunk(2).Select(xy => new Point(xy[0], xy[1]))]);
}
