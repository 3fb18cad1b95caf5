using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Where a drawing needs edges shorter than the far spacing s, and by how much.</summary>
/// <remarks>
/// What accuracy asks for is a fixed fraction of s, its fineness, so the whole mesh scales with s and the error falls
/// as s². What the shape of the triangles asks for is a length, whatever s is.
/// </remarks>
internal sealed class Grading
{
    // The lengths below are in radii of the disk that has the domain's area.
    // An inclusion of this radius is resolved well enough by s itself; a smaller one gets nearly as many nodes.
    private const double ResolvedRadius = 0.25;

    // Nearer the boundary than this, the quickly varying currents reach a pixel.
    private const double Shallows = 0.3;

    // A neck between two outlines that is this long is resolved by s.
    private const double ResolvedNeck = 0.08;

    // Fineness grows by 1 over this distance.
    private const double Recovery = 0.25;

    // The work per sample is cubic in the nodes of the pixels' outlines, which are counted here as the length of a
    // line at spacing s. Outlines that need less than the first cost little, and get up to a third more. A crowded
    // layout shares out the second, as all its extra nodes.
    private const double CheapLength = 3.2;
    private const double Allowance = 8;

    // How far the grading reaches round an electrode's end, and round a re-entrant corner of the domain.
    private const double ElectrodeReach = 0.3;
    private const double DentReach = 0.2;

    // How far it reaches round a right-angled corner of an inclusion, in the inclusion's radii; and round one between
    // pixels, in their widths.
    private const double CornerReach = 0.6;
    private const double JointReach = 0.1;

    private readonly Drawing drawing;
    private readonly double radius;
    private readonly double[] inclusionRadii;
    private readonly double largest;
    private readonly double generosity;
    private readonly List<Spot> spots = [];
    private readonly List<Corner> corners = [];
    private readonly List<Corner> boundaryCorners = [];
    private readonly List<Detail> details = [];
    private readonly List<Detail> necks = [];
    private double extraLength;

    public Grading(Drawing drawing, ArcElectrodes? electrodes)
    {
        this.drawing = drawing;
        radius = Math.Sqrt(drawing.Domain.Area / Math.PI);
        inclusionRadii = Inclusions.Radii(drawing);
        largest = inclusionRadii.DefaultIfEmpty(radius).Max();
        double needed = drawing.Pixels
            .Zip(inclusionRadii, (pixel, r) => Drawing.Perimeter(pixel) * Math.Max(1 / radius, ResolvedRadius / r))
            .Sum();
        generosity = Math.Clamp(CheapLength / needed, 1, 4.0 / 3);

        Array.ForEach(drawing.Strokes, Follow);
        Neck.All(drawing, ResolvedNeck * radius).ForEach(Grade);
        Junction.All(drawing).ForEach(Grade);
        Pins.AddRange(drawing.Crossings());
        foreach ((Point from, Point to) in electrodes?.Ends(drawing.Domain) ?? [])
        {
            foreach (Point end in (Point[])[from, to])
            {
                Pins.Add(end);
                boundaryCorners.Add(new Corner(end, 1, ElectrodeReach * radius));
                details.Add(new Detail(end, from.DistanceTo(to) / 3));
            }
        }
    }

    /// <summary>Points that must be nodes: where curves are tangent or cross, and the ends of electrodes.</summary>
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
            return new SizeBound(corner.Point, Math.Max(smallest, spread / 2), spread, slope);
        }

        List<SizeBound> bounds = [];
        foreach (Spot spot in spots)
            bounds.Add(SizeBound.Cone(spot.Point, Size(spot.Fineness), slope));
        foreach (Corner corner in corners)
            bounds.Add(Root(corner, Size(corner.Fineness), share * corner.Reach));
        foreach (Corner corner in boundaryCorners)
            bounds.Add(Root(corner, spacing, corner.Reach));
        bounds.AddRange(details.Select(detail => Bound(detail, steepest)));
        bounds.RemoveAll(bound => bound.Size >= spacing);
        return new SizeField(drawing.Domain, spacing, bounds);
    }

    /// <summary>Only what the shapes ask for, and the caller. Accuracy is left to refinement.</summary>
    public SizeField CoarseField(double spacing, double slope, IEnumerable<SizeBound> more) => new(
        drawing.Domain,
        spacing,
        [.. details.Concat(necks).Select(detail => Bound(detail, slope)).Concat(more).Where(b => b.Size < spacing)]);

    private SizeBound Bound(Detail detail, double slope) =>
        SizeBound.Cone(detail.Point, Math.Max(8 * drawing.Tolerance, (1 + slope) * detail.Size), slope);

    /// <summary>1 for a right angle, either way, and 0 for a straight one.</summary>
    private static double Sharpness(double angle) => Math.Pow((angle - Math.PI) / (Math.PI / 2), 2);

    /// <summary>The fineness at a point of a pixel's outline where the radius of curvature is ρ.</summary>
    private double Fineness(int pixel, Point point, double rho)
    {
        // A feature's share of the error shrinks with its size, so it needs fewer nodes than the largest one; but
        // never fewer than a quarter as many.
        double feature = Math.Min(rho, inclusionRadii[pixel]);
        double size = Math.Min(Math.Cbrt(feature * largest * largest), 4 * feature);
        double depth = drawing.Depth(point, Shallows * radius) / (Shallows * radius);
        return Math.Min(size / (generosity * ResolvedRadius * radius), Math.Sqrt(Math.Max(depth, 1.0 / 32)));
    }

    private void Follow(Stroke stroke)
    {
        (Curve curve, int owner, _) = stroke;
        for (double t = 0, step; t < 1; t += step)
        {
            (Point point, double speed) = (curve.At(t), curve.Velocity(t).Length);
            double rho = Math.Max(1 / Math.Abs(curve.Curvature(t)), 8 * drawing.Tolerance);
            double fineness = owner < 0 ? 1 : Fineness(owner, point, rho);
            step = Math.Max(1e-12, Math.Min(1 - t, Math.Min(fineness * Recovery * radius / 16, rho / 4) / speed));
            extraLength += step * speed * (1 / fineness - 1);
            if (fineness < 1)
                spots.Add(new Spot(point, fineness));
            if (curve is not Segment)
                details.Add(new Detail(point, 0.4 * rho));
        }
    }

    private void Grade(Neck neck)
    {
        if (neck.IsCusp)
            Pins.Add(neck.Point);

        necks.Add(new Detail(neck.Point + neck.Across / 2, Math.Max(neck.Length, neck.Radius / 30)));

        // A shorter neck than this holds too little of the energy to be worth more nodes.
        double shortest = Math.Min(neck.Radius, ResolvedRadius * radius) / 10;
        double fineness = Math.Max(neck.Length, shortest) / (ResolvedNeck * radius);
        if (fineness >= 1)
            return;
        spots.Add(new Spot(neck.Point + neck.Across / 2, fineness));
        extraLength += 2 * Recovery * radius * (fineness - 1 - Math.Log(fineness));
    }

    private void Grade(Junction junction)
    {
        (Point point, Junction.Wedge[] wedges) = junction;
        details.Add(new Detail(point, drawing.Clearance(point, radius)));
        if (wedges is [{ Owner: Drawing.Boundary, Angle: > 1.05 * Math.PI and var dent }, ..])
            boundaryCorners.Add(new Corner(point, 1, DentReach * radius * Math.Min(1, Sharpness(dent))));
        if (wedges is [] or [{ Owner: Drawing.Boundary }, ..])
            return;

        // The contrast with the background is usually the large one. Pixels that meet at a point alone are worst.
        double outer = junction.Openings switch { 0 => 0, 1 => Math.Min(2, Sharpness(junction.Covered)), _ => 2 };
        double inner = wedges is [_] ? 0 : wedges.Max(w => Math.Min(1, Sharpness(w.Angle)) * Width(w.Owner));
        double reach = Math.Max(CornerReach * outer * inclusionRadii[wedges[0].Owner], JointReach * inner);
        if (reach == 0)
            return;
        double fineness = Fineness(wedges[0].Owner, point, double.PositiveInfinity);
        corners.Add(new Corner(point, fineness, reach));
        extraLength += (wedges.Length + junction.Openings) * reach / fineness;

        double Width(int pixel) => drawing[pixel].Bounds.Extent;
    }

    private sealed record Spot(Point Point, double Fineness);

    private sealed record Corner(Point Point, double Fineness, double Reach);

    /// <summary>A feature that well-shaped triangles can follow only at this size.</summary>
    private sealed record Detail(Point Point, double Size);
}
