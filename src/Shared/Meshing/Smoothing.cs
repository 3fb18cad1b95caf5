using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using static EitCluster.Meshing.Triangulation;

namespace EitCluster.Meshing;

/// <summary>Laplacian smoothing that moves a node only if its worst triangle gains, or stays good.</summary>
internal static class Smoothing
{
    // The squared sine of 42°.
    private const double Good = 0.45;

    /// <summary>Moves the nodes from <paramref name="firstFree"/> on once each, then flips edges to suit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Sweep(Triangulation mesh, int firstFree)
    {
        Span<Point> ring = stackalloc Point[16];
        for (int node = firstFree; node < mesh.NodeCount; node++)
        {
            (int side, int count, Point sum) = (mesh.Exit(node), 0, default);
            do
            {
                sum += ring[count++] = mesh.Start(Next(side));
                side = mesh.Around(side);
            }
            while (side != mesh.Exit(node) && count < ring.Length);

            Point middle = sum / count;
            if (count == ring.Length || (middle - mesh[node]).LengthSquared < 1e-4 * (middle - ring[0]).LengthSquared)
                continue;
            double quality = Worst(middle, ring[..count]);
            if (quality > Good || quality > Math.Max(0, Worst(mesh[node], ring[..count])))
                mesh[node] = middle;
        }

        mesh.RestoreDelaunay();
    }

    /// <summary>The squared sine of the least angle in the hub's fan; negative if a triangle is inverted.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Worst(Point hub, ReadOnlySpan<Point> ring)
    {
        double worst = 1;
        Point u = ring[^1] - hub;
        foreach (Point next in ring)
        {
            Point v = next - hub;
            (double a, double b, double c) = (u.LengthSquared, v.LengthSquared, (u - v).LengthSquared);
            double longestTwo = double.MaxNative(a * b, c * double.MaxNative(a, b));
            worst = double.MinNative(worst, u.Cross(v) * Math.Abs(u.Cross(v)) / longestTwo);
            u = v;
        }

        return worst;
    }
}
