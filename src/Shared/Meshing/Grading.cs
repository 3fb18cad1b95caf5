using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Where a drawing needs edges shorter than the far spacing s, and by how much.</summary>
/// <remarks>
/// What accuracy asks for is a fixed fraction of s, its fineness, so the whole mesh scales with s and the error falls
/// as s². What the shape of the triangles asks for is a length, whatever s is.
/// </remarks>
internal sealed class Grading
{
    // Lengths below are in radii of the disk that has the domain's area.
    // An inclusion of this radius is resolved well enough by s itself; a smaller one gets as many nodes.
    private const double ResolvedRadius = 0.25;

    // Nearer the boundary than this, the quickly varying currents reach a pixel.
    private const double Shallows = 0.3;

    // A neck between two outlines that is this long is resolved by s.
    private const double ResolvedNeck = 0.08;

    // Fineness grows by 1 over this distance.
    private const double Recovery = 0.125;

    // The pixels' outlines get no more extra nodes than a line of this length has at spacing s. The work per sample
    // is cubic in their number, so a crowded layout shares these out.
    private const double Allowance = 8;

    // The reach of the grading round a right-angled corner, in radii of its inclusion.
    private const double CornerReach = 0.6;

    private readonly Drawing drawing;
    private readonly double radius;
    private readonly double[] inclusionRadii;
    private readonly double largest;
    private readonly List<Spot> spots = [];
    private readonly List<Corner> corners = [];
    private readonly List<Corner> boundaryCorners = [];
    private readonly List<Spot> details = [];
    private double extraLength;

    public Grading(Drawing drawing, Electrodes? electrodes)
    {
        this.drawing = drawing;
        radius = Math.Sqrt(drawing.Domain.Area / Math.PI);
        inclusionRadii = InclusionRadii(drawing);
        largest = inclusionRadii.Length > 0 ? inclusionRadii.Max() : radius;
        for (int stroke = 0; stroke < drawing.Strokes.Length; stroke++)
        {
            Follow(drawing.Strokes[stroke]);
            FindNecks(stroke);
        }

        Junction.All(drawing).ForEach(Grade);
        foreach ((Point from, Point to) in electrodes?.Ends(drawing.Domain) ?? [])
        {
            Pins.AddRange(from, to);
            double reach = 0.3 * radius;
            boundaryCorners.AddRange(new Corner(from, 1, reach), new Corner(to, 1, reach));
            details.AddRange(new Spot(from, from.DistanceTo(to) / 3), new Spot(to, from.DistanceTo(to) / 3));
        }
    }

    /// <summary>Points that must be nodes: where curves are tangent, and the ends of electrodes.</summary>
    public List<Point> Pins { get; } = [];

    /// <param name="steepest">The most by which the size may grow per unit of distance.</param>
    public SizeField Field(double spacing, double steepest)
    {
        double share = Math.Min(1, Allowance * radius / extraLength), smallest = 8 * drawing.Tolerance;
        double slope = Math.Min(steepest, spacing / (share * Recovery * radius));
        double Size(double fineness) => Math.Max(smallest, spacing / (1 + share * (1 / fineness - 1)));

        // h² ∝ r restores the rate h² for singularities down to r^½.
        SizeBound Root(Corner corner, double size, double reach)
        {
            double spread = size * size / reach;
            return new SizeBound(corner.Point, Math.Max(smallest, spread * 0.5), spread, slope);
        }

        List<SizeBound> bounds = [];
        foreach (Spot spot in spots)
            bounds.Add(SizeBound.Cone(spot.Point, Size(spot.Value), slope));
        foreach (Corner corner in corners)
            bounds.Add(Root(corner, Size(corner.Fineness), share * corner.Reach));
        foreach (Corner corner in boundaryCorners)
            bounds.Add(Root(corner, spacing, corner.Reach));
        foreach (Spot detail in details)
            bounds.Add(SizeBound.Cone(detail.Point, Math.Max(smallest, (1 + steepest) * detail.Value), steepest));
        bounds.RemoveAll(bound => bound.Size >= spacing);
        return new SizeField(drawing.Domain, spacing, bounds);
    }

    /// <summary>For each pixel, the size of the group of pixels that it touches or lies among.</summary>
    private static double[] InclusionRadii(Drawing drawing)
    {
        Box[] boxes = Array.ConvertAll(drawing.Pixels, pixel => pixel.Bounds.Grown(drawing.Tolerance));
        var tree = new BoxTree(boxes);
        double[] radii = new double[boxes.Length];
        for (int first = 0; first < boxes.Length; first++)
        {
            if (radii[first] != 0)
                continue;
            (List<int> group, Box all) = ([first], boxes[first]);
            radii[first] = -1;
            for (int i = 0; i < group.Count; i++)
            {
                foreach (int q in tree.Meeting(boxes[group[i]]).FindAll(q => radii[q] == 0))
                {
                    (radii[q], all) = (-1, all.Union(boxes[q]));
                    group.Add(q);
                }
            }

            group.ForEach(q => radii[q] = (all.Width + all.Height) / 4);
        }

        return radii;
    }

    /// <summary>The fineness at a point of a pixel's outline where the radius of curvature is ρ.</summary>
    private double Fineness(int pixel, Point point, double rho)
    {
        // A feature's share of the error shrinks with its size, so it needs fewer nodes than the largest one; but a
        // curve always gets enough for its area to be right within half a per cent.
        double feature = Math.Min(rho, inclusionRadii[pixel]);
        double bySize = Math.Min(Math.Cbrt(feature * largest * largest), 4 * feature) / (ResolvedRadius * radius);
        double depth = drawing.Depth(point, Shallows * radius) / (Shallows * radius);
        return Math.Min(Math.Min(1, bySize), Math.Pow(Math.Max(depth, 0.03), 0.5));
    }

    private void Follow(Stroke stroke)
    {
        (Curve curve, int owner) = stroke;
        for (double t = 0, step; t < 1; t += step)
        {
            (Point point, double speed) = (curve.At(t), curve.Velocity(t).Length);
            double rho = Math.Max(1 / Math.Abs(curve.Curvature(t)), 8 * drawing.Tolerance);
            double fineness = owner == Drawing.Boundary ? 1 : Fineness(owner, point, rho);
            step = Math.Min(1 - t + 1e-15, Math.Min(fineness * Recovery * radius / 8, rho / 4) / speed);
            step = Math.Max(step, 1e-12);
            extraLength += step * speed * (1 / fineness - 1);
            if (fineness < 1)
                spots.Add(new Spot(point, fineness));
            if (curve is not Segment)
                details.Add(new Spot(point, 0.4 * rho));
        }
    }

    // Two outlines a gap δ apart, whose curvatures add up to 1/ρ, squeeze the current through a neck of length √(δρ).
    private void FindNecks(int index)
    {
        Curve curve = drawing.Strokes[index].Curve;
        foreach (int neighbour in drawing.IndicesNear(curve.Bounds.Grown(ResolvedNeck * radius)))
        {
            (Curve other, int owner) = drawing.Strokes[neighbour];
            if (curve is Segment || owner == drawing.Strokes[index].Owner || (other is not Segment && neighbour > index))
                continue;
            foreach (double t in curve.Approaches(other))
            {
                (Point point, double u) = (curve.At(t), other.Nearest(curve.At(t)));
                Point across = other.At(u) - point;
                double bend = curve.Curvature(t) - Math.Sign(curve.Velocity(t).Dot(other.Velocity(u))) * other.Curvature(u);
                double rho = 1 / Math.Abs(bend), gap = across.Length;
                bool facing = Math.Abs(across.Dot(other.Velocity(u))) <= (gap / 10 + drawing.Tolerance) * other.Velocity(u).Length;
                if (!facing || rho > 10 * radius || gap > rho)
                    continue;
                double fineness = Math.Max(Math.Sqrt(gap * rho), 0.1 * Math.Min(rho, ResolvedRadius * radius)) / (ResolvedNeck * radius);
                if (fineness < 1)
                {
                    spots.Add(new Spot(point + across / 2, fineness));
                    extraLength += 4 * Recovery * radius * (fineness - 1 - Math.Log(fineness));
                }

                double fused = Math.Sqrt(drawing.Tolerance * rho);
                if (gap <= drawing.Tolerance && !EndsNear(curve, point, fused) && !EndsNear(other, point, fused))
                    Pins.Add(point);
            }
        }

        static bool EndsNear(Curve curve, Point point, double reach) =>
            curve.At(0).DistanceTo(point) < reach || curve.At(1).DistanceTo(point) < reach;
    }

    private void Grade(Junction junction)
    {
        (Point point, Junction.Wedge[] wedges) = junction;
        details.Add(new Spot(point, drawing.Clearance(point, radius)));
        if (wedges.Length == 0)
            return;

        static double Sharpness(double angle) => Math.Pow(Math.Abs(angle - Math.PI) / (Math.PI / 2), 2);
        if (wedges[0].Owner == Drawing.Boundary)
        {
            if (wedges[0].Angle > 1.05 * Math.PI)
                boundaryCorners.Add(new Corner(point, 1, 0.2 * radius * Math.Min(1, Sharpness(wedges[0].Angle))));
            return;
        }

        // The contrast with the background is usually the large one. Pixels that meet at a point alone are worst.
        double outer = junction.Openings switch { 0 => 0, 1 => Math.Min(2, Sharpness(junction.Covered)), _ => 2 };
        double inner = wedges.Max(w => Math.Min(1, Sharpness(w.Angle)) * drawing[w.Owner].Bounds.Extent) * 0.1;
        double reach = Math.Max(CornerReach * outer * inclusionRadii[wedges[0].Owner], wedges.Length > 1 ? inner : 0);
        if (reach == 0)
            return;
        double fineness = Fineness(wedges[0].Owner, point, double.PositiveInfinity);
        corners.Add(new Corner(point, fineness, reach));
        extraLength += (wedges.Length + junction.Openings) * reach / fineness;
    }

    private sealed record Spot(Point Point, double Value);

    private sealed record Corner(Point Point, double Fineness, double Reach);
}
