using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>The outlines as chains of chords that meet only at their nodes.</summary>
/// <remarks>
/// One rule does the work: a node close to a curve gets a partner at its foot on that curve. If the node is on the
/// curve it is its own partner, which joins T-junctions and shared stretches. Across a thin gap, a sharp corner or a
/// cusp the partners face each other, so the chords cannot cross and the triangles between them are nearly
/// right-angled. Such triangles are accurate however thin; staggered nodes would give flat ones, which lock.
/// </remarks>
internal sealed class Wireframe
{
    // A node this near a curve, in local sizes, gets a partner before the curve's own nodes are spaced.
    private const double Close = 0.45;

    // Rounding stretches a chord by less than half, so none turns through 45°.
    private const double TurnPerChord = Math.PI / 6;

    private const int MostRounds = 100;

    private readonly Drawing drawing;
    private readonly SizeField field;
    private readonly NodeSet nodes;
    private readonly List<Stop>[] chains;

    /// <param name="pins">Points of the outlines that must be nodes, besides the ends of the curves.</param>
    public Wireframe(Drawing drawing, IEnumerable<Point> pins, SizeField field)
    {
        (this.drawing, this.field, nodes) = (drawing, field, new NodeSet(drawing.Tolerance));
        chains = Array.ConvertAll(drawing.Strokes, stroke =>
            new List<Stop> { new(0, nodes.Add(stroke.Curve.At(0))), new(1, nodes.Add(stroke.Curve.At(1))) });
        foreach (Point pin in pins)
        {
            foreach (int stroke in drawing.IndicesNear(Box.Of(pin)))
            {
                if (CurveOf(stroke).DistanceTo(pin) <= drawing.Tolerance)
                    Partner(stroke, CurveOf(stroke).Nearest(pin), 0);
            }
        }

        for (int stroke = 0; stroke < chains.Length; stroke++)
            FaceNeighbours(stroke);
        for (int stroke = 0; stroke < chains.Length; stroke++)
        {
            FaceNeighbours(stroke);
            Space(stroke);
        }

        for (int round = 0; round < MostRounds && SplitCrowdedChords();)
            round++;
    }

    public List<Point> Nodes => nodes.Points;

    public IEnumerable<(int From, int To, Stroke Stroke)> Chords()
    {
        for (int stroke = 0; stroke < chains.Length; stroke++)
        {
            List<Stop> chain = chains[stroke];
            for (int i = 1; i < chain.Count; i++)
            {
                if (chain[i - 1].Node != chain[i].Node)
                    yield return (chain[i - 1].Node, chain[i].Node, drawing.Strokes[stroke]);
            }
        }
    }

    private Curve CurveOf(int stroke) => drawing.Strokes[stroke].Curve;

    /// <summary>Gives the close nodes of other curves their partners on this one, the closest first.</summary>
    private void FaceNeighbours(int stroke)
    {
        Curve curve = CurveOf(stroke);
        double reach = Close * Math.Min(field.Spacing, curve.Bounds.Extent);
        Box box = curve.Bounds.Grown(reach);
        List<Foot> feet = [];
        foreach (int other in drawing.IndicesNear(box))
        {
            foreach (Stop stop in other == stroke ? [] : chains[other])
            {
                Point point = Nodes[stop.Node];
                if (!box.Contains(point))
                    continue;
                double t = curve.Nearest(point), gap = curve.At(t).DistanceTo(point);
                if (t is > 0 and < 1 && gap < reach && gap < Close * field.At(point))
                    feet.Add(new Foot(t, gap));
            }
        }

        foreach (Foot foot in feet.OrderBy(foot => foot.Gap))
            Partner(stroke, foot.T, foot.Gap);
    }

    /// <summary>Puts a node on the curve at t, unless the chain has one within the slack of it.</summary>
    private bool Partner(int stroke, double t, double slack)
    {
        (List<Stop> chain, Point foot) = (chains[stroke], CurveOf(stroke).At(t));
        int after = ~chain.BinarySearch(new Stop(t, 0));
        if (after <= 0 || after >= chain.Count)
            return false;
        (int previous, int next) = (chain[after - 1].Node, chain[after].Node);
        if (Math.Min(foot.DistanceTo(Nodes[previous]), foot.DistanceTo(Nodes[next])) <= slack)
            return false;
        int node = nodes.Add(foot);
        if (node == previous || node == next)
            return false;
        chain.Insert(after, new Stop(t, node));
        return true;
    }

    /// <summary>Fills each stretch between the chain's nodes with more, at equal steps of ∫ ds/h.</summary>
    private void Space(int stroke)
    {
        (Curve curve, List<Stop> given) = (CurveOf(stroke), chains[stroke]);
        List<Stop> chain = chains[stroke] = [given[0]];
        foreach (Stop end in given[1..])
        {
            (List<double> parameters, List<double> chords) = CountChords(curve, chain[^1].T, end.T);
            int count = (int)Math.Round(chords[^1]);
            for (int k = 1, i = 0; k < count; k++)
            {
                double wanted = chords[^1] * k / count;
                while (chords[i + 1] < wanted)
                    i++;
                double t = double.Lerp(
                    parameters[i], parameters[i + 1], (wanted - chords[i]) / (chords[i + 1] - chords[i]));
                chain.Add(new Stop(t, nodes.Add(curve.At(t))));
            }

            chain.Add(end);
        }
    }

    /// <summary>A table of how many chords the curve deserves from one parameter up to each of many others.</summary>
    private (List<double> Parameters, List<double> Chords) CountChords(Curve curve, double from, double to)
    {
        (List<double> parameters, List<double> chords) = ([from], [0]);
        for (double t = from, size = field.At(curve.At(from)); t < to; t = parameters[^1])
        {
            Point heading = curve.Velocity(t);
            double next = Math.Min(to, t + Math.Min(1 / (1 + curve.TurnDegrees / 3), size / (3 * heading.Length)));
            size = field.At(curve.At((t + next) / 2));
            double turn = Math.Atan2(Math.Abs(heading.Cross(curve.Velocity(next))), heading.Dot(curve.Velocity(next)));
            double length = (next - t) * curve.Velocity((t + next) / 2).Length;
            parameters.Add(next);
            chords.Add(chords[^1] + Math.Max(length / size, turn / TurnPerChord));
        }

        return (parameters, chords);
    }

    /// <summary>
    /// Gives a partner to each node that sees a chord under more than 135°. That includes every node between a chord
    /// and its curve, and two chords of curves that do not cross can only cross if there is such a node.
    /// </summary>
    private bool SplitCrowdedChords()
    {
        var tree = new BoxTree([.. Nodes.ConvertAll(node => new Box(node, node))]);
        bool changed = false;
        for (int stroke = 0; stroke < chains.Length; stroke++)
        {
            List<Stop> chain = chains[stroke];
            for (int i = chain.Count - 1; i > 0; i--)
            {
                (Point a, Point b) = (Nodes[chain[i - 1].Node], Nodes[chain[i].Node]);
                (int worst, double least) = (-1, -Math.Sqrt(0.5));
                foreach (int node in tree.Meeting(Box.Of(a, b).Grown(a.DistanceTo(b) / 4)))
                {
                    (Point u, Point v) = (a - Nodes[node], b - Nodes[node]);
                    if (u.Dot(v) < least * u.Length * v.Length)
                        (worst, least) = (node, u.Dot(v) / (u.Length * v.Length));
                }

                changed |= worst >= 0 && Partner(stroke, CurveOf(stroke).Nearest(Nodes[worst]), 0);
            }
        }

        return changed;
    }

    private sealed record Foot(double T, double Gap);

    private sealed record Stop(double T, int Node) : IComparable<Stop>
    {
        public int CompareTo(Stop? other) => T.CompareTo(other!.T);
    }
}
