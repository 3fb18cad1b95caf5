using EitCluster.Meshing;

namespace EitCluster.Adaptivity;

/// <summary>
/// How often to halve each cell, and how many rings to give each hotspot, so that every new cell has about the same
/// error. That reaches a given total with the fewest cells.
/// </summary>
/// <param name="Error">The total that is predicted.</param>
/// <param name="Cells">Likewise their number, without those that keep the mesh conforming.</param>
internal sealed record Marking(int[] Halvings, int[] Rings, double Error, double Cells)
{
    // Predictions hold only so far.
    private const int MostHalvings = 3;

    // A ring adds about this many cells for each at its node, and lengthens the outlines, which are dear.
    private const double RingCost = 3;

    public bool IsEmpty => Halvings.All(count => count == 0) && Rings.All(count => count == 0);

    /// <summary>
    /// The least that is predicted to reach an error, or else the most that stays within a number of cells.
    /// </summary>
    public static Marking Reaching(double error, double mostCells, ErrorMap map, int order, int dimension)
    {
        // Thresholds lie on a fixed ladder, so that round-off seldom changes the mesh.
        Marking best = At(map.Total);
        double floor = At(0).Error;
        for (int step = 1; step < 400 && best.Error > Math.Max(error, 1.3 * floor); step++)
        {
            Marking next = At(map.Comparison.Size * Math.Pow(2, -step / 4.0));
            if (next.Cells > mostCells)
                break;
            best = next;
        }

        return best;

        // Halving a cell leaves 2^(−2·order/dimension) of its error, shared between the halves.
        Marking At(double threshold)
        {
            double rate = 2.0 * order / dimension;
            int[] halvings = Array.ConvertAll(map.Cells, own =>
                own <= threshold ? 0
                    : (int)Math.Min(MostHalvings, Math.Ceiling(Math.Log2(own / threshold) / (rate + 1))));
            int[] rings = Array.ConvertAll(map.Hotspots, spot => Enumerable.Range(0, spot.Errors.Length)
                .MinBy(k => spot.Errors[k] + k * RingCost * spot.Cells * threshold));
            return new Marking(
                halvings,
                rings,
                map.Cells.Zip(halvings, (own, n) => own * Math.Pow(2, -n * rate)).Sum()
                + map.Hotspots.Zip(rings, (spot, k) => spot.Errors[k]).Sum(),
                halvings.Sum(n => 1 << n) + map.Hotspots.Zip(rings, (spot, k) => dimension * spot.Cells * k).Sum());
        }
    }

    public Mesh Refine(Mesh mesh, ErrorMap map)
    {
        var refinement = new MeshRefinement(mesh);
        for (int ring = 0; ring < Rings.DefaultIfEmpty().Max(); ring++)
        {
            IEnumerable<Hotspot> spots = map.Hotspots.Where((_, s) => Rings[s] > ring);
            refinement.Ring(spots.Select(spot => (spot.Node, spot.Along)), ErrorMap.RingRatio);
        }

        refinement.Bisect(cell => Halvings[cell]);
        return refinement.ToMesh();
    }
}
