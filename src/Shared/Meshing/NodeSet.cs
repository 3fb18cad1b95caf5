using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Numbers points, giving a point within the tolerance of an earlier one that one's number.</summary>
internal sealed class NodeSet(double tolerance)
{
    // Buckets of a grid, chained through `earlier`. Cells that share a key merely share a chain.
    private readonly Dictionary<long, int> latest = [];
    private readonly List<int> earlier = [];

    public List<Point> Points { get; } = [];

    public int Add(Point point)
    {
        (int nearest, double least) = (-1, tolerance);
        for (long i = Cell(point.X - tolerance); i <= Cell(point.X + tolerance); i++)
        {
            for (long j = Cell(point.Y - tolerance); j <= Cell(point.Y + tolerance); j++)
            {
                for (int node = Head(Key(i, j)); node >= 0; node = earlier[node])
                {
                    if (Points[node].DistanceTo(point) <= least)
                        (nearest, least) = (node, Points[node].DistanceTo(point));
                }
            }
        }

        if (nearest >= 0)
            return nearest;
        long key = Key(Cell(point.X), Cell(point.Y));
        earlier.Add(Head(key));
        Points.Add(point);
        return latest[key] = Points.Count - 1;
    }

    private static long Key(long i, long j) => unchecked(i * 0x5851F42D4C957F2D + j);

    private long Cell(double coordinate) => (long)Math.Floor(coordinate / (16 * tolerance));

    private int Head(long key) => latest.TryGetValue(key, out int node) ? node : -1;
}
