using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Electrodes that are facets of the user's own mesh: its <see cref="Mesh.Contacts"/>.</summary>
internal sealed record MeshElectrodes : Electrodes
{
    private readonly Point[] centers;
    private readonly Point[][] traces;

    public MeshElectrodes(Mesh mesh, double contactImpedance)
        : base(contactImpedance)
    {
        int[][] facets =
        [
            .. mesh.Contacts.GroupBy(contact => contact.Electrode, contact => contact.Facet)
                .OrderBy(electrode => electrode.Key).Select(electrode => electrode.ToArray()),
        ];
        centers = Array.ConvertAll(facets, own => own.Aggregate(
            default(Point), (sum, f) =>
                sum + mesh.Spread(f).Length * mesh.OnFacet(f, 1.0 / mesh.Dimension, (mesh.Dimension - 2) / 3.0))
            / own.Sum(f => mesh.Spread(f).Length));
        traces = Array.ConvertAll(facets, own => LongestChain(mesh, mesh.Dimension == 3
            ? mesh.Rim(own)
            : own.Select(side => Edge.Of(mesh.From(side), mesh.To(side)))));
    }

    public override int Count => centers.Length;

    /// <summary>Their centroids, which on a curved surface lie a little inside.</summary>
    public override Point[] Centers(Shape domain) => centers;

    public override Point[][] Traces(Shape domain) => traces;

    private static Point[] LongestChain(Mesh mesh, IEnumerable<Edge> edges)
    {
        Dictionary<int, List<int>> beside =
            edges.SelectMany(e => new[] { (From: e.Low, To: e.High), (From: e.High, To: e.Low) })
            .GroupBy(step => step.From, step => step.To).ToDictionary(node => node.Key, node => node.ToList());
        List<int> longest = [];

        // An open chain must be entered at an end, which has one neighbour.
        foreach (int start in beside.Keys.OrderBy(node => beside[node].Count))
        {
            List<int> chain = [start];
            while (beside[chain[^1]] is [.., int next])
            {
                beside[chain[^1]].Remove(next);
                beside[next].Remove(chain[^1]);
                chain.Add(next);
            }

            longest = chain.Count > longest.Count ? chain : longest;
        }

        return [.. longest.Select(node => mesh.Nodes[node])];
    }
}
