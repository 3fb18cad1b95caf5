using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>A point where a straight side ends, with the wedge that each shape fills round it.</summary>
internal sealed record Junction(Point Point, Junction.Wedge[] Wedges)
{
    private const double SameAngle = 1e-4;

    /// <summary>The angle that the shapes fill together.</summary>
    public double Covered => Wedges.Sum(wedge => wedge.Angle);

    /// <summary>How many separate wedges lie between the shapes.</summary>
    public int Openings => Wedges.Count(wedge => !Wedges.Any(
        next => Math.Abs(Math.IEEERemainder(wedge.Start + wedge.Angle - next.Start, Math.Tau)) < SameAngle));

    /// <summary>Curved outlines are smooth, so every corner of a drawing is among these.</summary>
    public static List<Junction> All(Drawing drawing)
    {
        var ends = new NodeSet(drawing.Tolerance);
        foreach (Stroke stroke in drawing.Strokes)
        {
            if (stroke.Curve is not Segment segment)
                continue;
            ends.Add(segment.From);
            ends.Add(segment.To);
        }

        return ends.Points.ConvertAll(point => new Junction(point, WedgesAt(drawing, point)));
    }

    private static Wedge[] WedgesAt(Drawing drawing, Point point)
    {
        double reach = 2 * drawing.Tolerance;
        Dictionary<int, double> leaving = [], arriving = [];
        foreach ((Curve curve, int owner, _) in drawing.Near(Box.Of(point)))
        {
            if (owner == Drawing.Layers || curve.DistanceTo(point) > reach)
                continue;
            (Point heading, bool closed) = (curve.Velocity(curve.Nearest(point)), curve.TurnDegrees == 360);
            if (closed || curve.At(1).DistanceTo(point) > reach)
                leaving[owner] = heading.Angle;
            if (closed || curve.At(0).DistanceTo(point) > reach)
                arriving[owner] = (-heading).Angle;
        }

        List<Wedge> wedges = [];
        foreach ((int owner, double start) in leaving)
        {
            if (arriving.TryGetValue(owner, out double end))
                wedges.Add(new Wedge(owner, start, end > start ? end - start : end - start + Math.Tau));
        }

        return [.. wedges];
    }

    /// <summary>In radians, counter-clockwise.</summary>
    internal sealed record Wedge(int Owner, double Start, double Angle);
}
