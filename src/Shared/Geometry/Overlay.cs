namespace EitCluster.Geometry;

/// <summary>Known backgrounds laid on a domain and on each other, of which only the visible outlines remain.</summary>
internal sealed class Overlay(FlatShape domain, FlatShape[] backgrounds, double tolerance)
{
    private const int Outside = -1;

    /// <summary>Every stretch where the layer changes, and those of the boundary that a background reaches.</summary>
    public IEnumerable<Stroke> Strokes()
    {
        (Curve Curve, int Layer)[] curves =
        [
            .. backgrounds.Prepend(domain).SelectMany(
                (shape, layer) => shape.Rings().SelectMany(ring => ring).Select(curve => (curve, layer))),
        ];
        var tree = new BoxTree(Array.ConvertAll(curves, curve => curve.Curve.Bounds));
        foreach ((Curve curve, int layer) in curves)
        {
            double[] stops = Stops(curve, tree.Meeting(curve.Bounds.Grown(tolerance))
                .Where(other => curves[other].Layer != layer).Select(other => curves[other].Curve));
            int[] marks = [.. stops.Zip(stops[1..], (from, to) => MarkAt(curve, (from + to) / 2, layer))];
            for (int first = 0, end = 1; first < marks.Length; first = end++)
            {
                while (end < marks.Length && marks[end] == marks[first])
                    end++;
                if (marks[first] != 0)
                    yield return new Stroke(curve.Part(stops[first], stops[end]), Drawing.Layers, marks[first]);
            }
        }
    }

    /// <summary>Parameters from 0 to 1, between which the curve meets none of the others.</summary>
    private double[] Stops(Curve curve, IEnumerable<Curve> others)
    {
        List<double> stops = [0];
        foreach (double t in others.SelectMany(curve.Encounters).Order())
        {
            if (Math.Min(t - stops[^1], 1 - t) * curve.Velocity(t).Length > tolerance)
                stops.Add(t);
        }

        return [.. stops, 1];
    }

    /// <summary>
    /// Where outlines coincide, the boundary carries the mark, or else the topmost background's does.
    /// </summary>
    private int MarkAt(Curve curve, double t, int owner)
    {
        Point step = 3 * tolerance * curve.Velocity(t).Perpendicular / curve.Velocity(t).Length;
        (int left, int right) = (LayerAt(curve.At(t) + step), LayerAt(curve.At(t) - step));
        int carrier = Math.Min(left, right) == Outside ? 0 : Math.Max(left, right);
        return owner == carrier ? PlaceLabel.OfLayer(Math.Max(left, 0) ^ Math.Max(right, 0)) : 0;
    }

    private int LayerAt(Point point) =>
        domain.Contains(point) ? Array.FindLastIndex(backgrounds, shape => shape.Contains(point)) + 1 : Outside;
}
