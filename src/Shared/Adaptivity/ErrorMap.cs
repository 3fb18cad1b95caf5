using EitCluster.Geometry;
using EitCluster.Meshing;

namespace EitCluster.Adaptivity;

/// <summary>The cells at one node of a ridge, which only rings make better.</summary>
/// <param name="Errors">
/// Their error as they are, and after one ring, two, and so on for as long as there is room.
/// </param>
/// <param name="Along">In space, the directions of the ridges from there.</param>
internal sealed record Hotspot(int Node, int Cells, double[] Errors, Point[] Along);

/// <summary>Where on a mesh the error of the expected map arises, in the Frobenius norm.</summary>
/// <param name="Cells">0 for those at a ridge, whose errors are the hotspots'.</param>
internal sealed record ErrorMap(OrderComparison Comparison, double[] Cells, Hotspot[] Hotspots)
{
    /// <summary>By how much a ring shrinks the cells at a ridge.</summary>
    public const double RingRatio = 0.2;

    private const int MostRings = 6;

    // In the mesh's width: the features that the ridges belong to, and the cells whose corners still have six digits.
    private const double FeatureSize = 0.15, SmallestCell = 1e-10;

    public double Total => Cells.Sum() + Hotspots.Sum(spot => spot.Errors[0]);

    public double Relative => Total == 0 ? 0 : Total / Comparison.Size;

    /// <summary>
    /// Scales the next order's gain up to the whole error, which at a ridge is several times as large.
    /// </summary>
    public static ErrorMap Of(
        Mesh mesh, int order, OrderComparison comparison, Func<List<Ridge>, Singularity[]> singularitiesOf)
    {
        List<Ridge> ridges = Ridge.All(mesh);
        ILookup<int, (Ridge Ridge, Singularity Singularity)> atNode = ridges.Zip(singularitiesOf(ridges))
            .SelectMany(pair => pair.First.Nodes, (pair, node) => (pair, node)).ToLookup(x => x.node, x => x.pair);
        double[] cells = new double[mesh.Cells.Length];
        Dictionary<int, (int Cells, double Gain, double Size)> sums = [];
        foreach ((int t, Simplex cell) in mesh.Cells.Index())
        {
            int[] own = [.. Enumerable.Range(0, cell.Corners).Select(corner => cell[corner]).Where(atNode.Contains)];
            double gain = comparison.Distance * comparison.Shares[t];

            // The next order leaves up to a quarter of a smooth cell's error.
            cells[t] = own.Length == 0 ? 1.3 * gain : 0;
            foreach (int node in own)
            {
                (int count, double sum, double size) = sums.GetValueOrDefault(node);
                double reach = atNode[node].Min(pair => pair.Ridge.Reach(mesh, cell));
                sums[node] = (count + 1, sum + gain / own.Length, size + reach);
            }
        }

        var bounds = Box.Of(mesh.Nodes);
        return new ErrorMap(comparison, cells, Dedicated.Map<int, Hotspot>([.. sums.Keys.Order()], () => Spot));

        Hotspot Spot(int node)
        {
            (int count, double gain, double reaches) = sums[node];
            double size = Math.Min(1, reaches / count / (FeatureSize * bounds.Extent));
            Singularity worst =
                atNode[node].Select(pair => pair.Singularity).Distinct().MaxBy(s => s.Error(size, order))!;
            double smallest = SmallestCell * (bounds.Extent + bounds.Center.Length);
            int rings = (int)Math.Clamp(Math.Log(smallest * count / reaches) / Math.Log(RingRatio), 0, MostRings);
            double scale = gain * worst.Correction(size, order) / worst.Error(size, order);
            Point[] along = [.. atNode[node].SelectMany(pair => pair.Ridge.Nodes).Where(other => other != node)
                .Select(other => mesh.Nodes[other] - mesh.Nodes[node])];
            return new Hotspot(
                node,
                count,
                [.. Enumerable.Range(0, rings + 1)
                    .Select(k => scale * worst.Error(size * Math.Pow(RingRatio, k), order))],
                along);
        }
    }
}
