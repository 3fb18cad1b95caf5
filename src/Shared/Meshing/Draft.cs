using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>A finished triangulation in its drawing's frame, with the curves that its walls stand for.</summary>
internal sealed class Draft(Triangulation triangulation, Wireframe wireframe)
{
    private const int Skip = Triangulation.Scaffold;

    public int NodeCount => triangulation.NodeCount - Skip;

    public Mesh Straight()
    {
        List<Simplex> cells = new(triangulation.TriangleCount);
        for (int t = 0; t < triangulation.TriangleCount; t++)
        {
            (int a, int b, int c) =
                (triangulation.From(3 * t), triangulation.From(3 * t + 1), triangulation.From(3 * t + 2));
            if (triangulation.Label(t) is not 0 and int label)
                cells.Add(
                    new Simplex(
                        a - Skip, b - Skip, c - Skip, Simplex.None, PlaceLabel.Region(label), PlaceLabel.Layer(label)));
        }

        return new Mesh([.. Enumerable.Range(Skip, NodeCount).Select(node => triangulation[node])], [.. cells]);
    }

    public IEnumerable<SurfacePiece> Pieces() =>
        wireframe.Chords().Select(chord => new SurfacePiece([chord.From, chord.To], chord.Stroke.Curve));

    /// <summary>Curved wherever that leaves the cells sound. The sides of the others stay straight.</summary>
    public Mesh Curved()
    {
        Mesh straight = Straight();
        for (HashSet<Edge> held = []; ;)
        {
            (Mesh mesh, int[] inverted) = Curver.Onto(straight, held.Select(Held).Concat(Pieces()));
            if (inverted.Length == 0)
                return mesh;
            held.UnionWith(inverted.SelectMany(cell => Edge.AllOf(straight.Cells[cell])));
        }

        // In the plane an edge follows the first curve that it is given.
        SurfacePiece Held(Edge edge) =>
            new([edge.Low, edge.High], new Segment(straight.Nodes[edge.Low], straight.Nodes[edge.High]));
    }
}
