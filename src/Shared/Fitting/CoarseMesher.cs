using EitCluster.Geometry;
using EitCluster.Meshing;

namespace EitCluster.Fitting;

/// <summary>Meshes any domain with few nodes, even a user's whose outline alone has thousands.</summary>
internal static class CoarseMesher
{
    private const int Nodes = 800;
    private const int MostCorners = 100;

    /// <summary>Corners that stand out less than this, in radii, change no potential that the fit can tell.</summary>
    private const double Unfelt = 2e-3;

    /// <param name="domain">With the unit disk's area.</param>
    public static Mesh Build(FlatShape domain)
    {
        if (domain is not (Polygon or MultiPolygon))
            return Build(domain, Nodes);

        Point[] corners = domain.Outlines()[0];
        for (double tolerance = Unfelt; ; tolerance *= 2)
        {
            var simpler = new Polygon([.. Simplified([.. corners, corners[0]], tolerance)]);
            if (simpler.Vertices.Length < 3 || simpler.Area < domain.Area / 2)
                return Build(domain, Nodes);
            if (simpler.Vertices.Length <= MostCorners && Layout.FindFault(simpler, []) is null)
                return Build(simpler, Nodes);
        }
    }

    /// <summary>Sharp or narrow parts may need more nodes than the fit would like.</summary>
    private static Mesh Build(FlatShape domain, int nodes)
    {
        try
        {
            return Mesher.Build(domain, [], nodes);
        }
        catch (InputException) when (nodes < 4 * Nodes)
        {
            return Build(domain, 2 * nodes);
        }
    }

    /// <summary>Douglas and Peucker's rule: split each chord at the furthest point. The end is left out.</summary>
    private static List<Point> Simplified(Point[] chain, double tolerance)
    {
        List<Point> kept = [];
        Stack<(int From, int To)> chords = new([(0, chain.Length - 1)]);
        while (chords.TryPop(out (int From, int To) chord))
        {
            (Point a, Point b) = (chain[chord.From], chain[chord.To]);
            (double distance, int furthest) = Enumerable.Range(chord.From, chord.To - chord.From)
                .Max(k => (a == b ? chain[k].DistanceTo(a) : Segment.Distance(chain[k], a, b), k));
            if (distance <= tolerance)
            {
                kept.Add(a);
                continue;
            }

            chords.Push((furthest, chord.To));
            chords.Push((chord.From, furthest));
        }

        return kept;
    }
}
