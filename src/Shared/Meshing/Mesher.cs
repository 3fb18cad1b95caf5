using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Meshes a flat layout, in which <see cref="Layout.FindFault"/> must find nothing.</summary>
internal static class Mesher
{
    /// <summary>The node count is met within this fraction.</summary>
    public const double CountTolerance = 0.1;

    // The advancing front packs nodes this much closer than a perfect lattice.
    private const double Packing = 1.07;

    private const int SmoothingSweeps = 3;

    // How fast sizes may grow away from small features. The steeper ones give worse triangles, and are tried only
    // when such features would take most of the nodes.
    private static readonly double[] Slopes = [0.3, 0.6, 1.5, 100];

    // The same in a coarse mesh, and how often it is made again round cells that curving turns inside out.
    private const double CoarseSlope = 0.7;
    private const int CoarseAttempts = 8;

    /// <summary>
    /// A curved mesh with few cells, for high orders, and to be refined where the solution asks for it.
    /// </summary>
    /// <param name="wallEdge">The longest edge on the boundary.</param>
    public static Mesh Coarse(
        Shape domain,
        IReadOnlyList<Shape> pixels,
        IReadOnlyList<Shape> backgrounds,
        ArcElectrodes? electrodes,
        double longestEdge,
        double wallEdge = double.PositiveInfinity)
    {
        var drawing = new Drawing(domain, pixels, backgrounds);
        var grading = new Grading(drawing, electrodes);
        double spacing = drawing.Frame.Local(longestEdge), wall = Math.Min(spacing, drawing.Frame.Local(wallEdge));
        List<SizeBound> bounds =
        [
            .. from stroke in drawing.Strokes
               where stroke.Owner == Drawing.Boundary
               let steps = 1 + (int)(4 * stroke.Curve.Velocity(0.5).Length / wall)
               from k in Enumerable.Range(0, steps)
               select SizeBound.Cone(stroke.Curve.At((double)k / steps), wall, CoarseSlope),
        ];
        for (int attempt = 1; ; attempt++)
        {
            SizeField field = grading.CoarseField(spacing, CoarseSlope, bounds);
            Draft draft = Triangulate(drawing, grading.Pins, field, nodes: 0, mendShapes: true);
            (Mesh mesh, int[] inverted) = Curver.Onto(draft.Straight(), draft.Pieces());
            if (inverted.Length == 0 || attempt == CoarseAttempts)
                return Finished(inverted.Length == 0 ? mesh : draft.Curved(), drawing, domain, electrodes);
            foreach (Simplex cell in inverted.Select(t => mesh.Cells[t]))
            {
                double longest = Edge.AllOf(cell).Max(edge => mesh.Nodes[edge.Low].DistanceTo(mesh.Nodes[edge.High]));
                bounds.Add(
                    SizeBound.Cone(mesh.Centroid(cell), Math.Max(longest / 3, 8 * drawing.Tolerance), CoarseSlope));
            }
        }
    }

    /// <summary>A mesh with about this many nodes, graded for linear elements.</summary>
    public static Mesh Build(
        Shape domain,
        IReadOnlyList<Shape> pixels,
        int nodes,
        ArcElectrodes? electrodes = null,
        IReadOnlyList<Shape>? backgrounds = null,
        bool curved = false)
    {
        var drawing = new Drawing(domain, pixels, backgrounds);
        var grading = new Grading(drawing, electrodes);
        double area = drawing.Domain.Area, perimeter = Drawing.Perimeter(drawing.Domain);
        double uniform = Math.Max(SizeField.UniformSpacing(area, nodes), perimeter / nodes);

        int fewest = int.MaxValue;
        foreach (double slope in Slopes)
        {
            bool lastResort = slope == Slopes[^1];
            double widest = lastResort ? 4 : 2 * uniform;
            (SizeField guess, double expected) = Aim(nodes, 0.01, uniform, widest, spacing =>
            {
                SizeField field = grading.Field(spacing, slope);
                return (field, Packing * field.ExpectedNodes + perimeter / (2 * spacing));
            });
            if (expected > (1 + CountTolerance) * nodes && !lastResort)
                continue;

            (Draft draft, double count) = Aim(nodes, CountTolerance / 2, guess.Spacing, widest, spacing =>
            {
                SizeField field = spacing == guess.Spacing ? guess : grading.Field(spacing, slope);
                Draft attempt = Triangulate(drawing, grading.Pins, field, nodes, mendShapes: !lastResort);
                return (attempt, attempt.NodeCount);
            });
            if (Math.Abs(count - nodes) <= CountTolerance * nodes)
                return Finished(curved ? draft.Curved() : draft.Straight(), drawing, domain, electrodes);
            fewest = Math.Min(fewest, (int)count);
        }

        throw new InputException(
            $"mesh.nodes = {nodes} is too few for this layout: its outlines alone need about {fewest} nodes. "
            + $"Raise mesh.nodes to {3 * fewest} or more, or simplify the shapes.");
    }

    private static Draft Triangulate(
        Drawing drawing, List<Point> pins, SizeField field, int nodes, bool mendShapes)
    {
        var wireframe = new Wireframe(drawing, pins, field);
        Triangulation mesh = ConstrainedDelaunay.Of(wireframe, drawing.Frame, nodes + nodes / 8);
        int firstFree = mesh.NodeCount;
        var refinement = new Refinement(mesh, field);
        refinement.MeetSizes();
        for (int sweep = 0; sweep < SmoothingSweeps; sweep++)
        {
            if (sweep == 1 && mendShapes)
                refinement.MendShapes();
            Smoothing.Sweep(mesh, firstFree);
        }

        return new Draft(mesh, wireframe);
    }

    /// <summary>
    /// The attempt whose count is nearest the target, in a search over the spacing: secant steps in the logarithms,
    /// starting from count ∝ spacing⁻², kept inside the bracket found so far.
    /// </summary>
    private static (T Result, double Count) Aim<T>(
        int target, double tolerance, double spacing, double widest, Func<double, (T Result, double Count)> attempt)
    {
        (T Result, double Count) latest = attempt(spacing), best = latest;
        (double low, double high, double power) = (0, double.PositiveInfinity, 2);
        for (int step = 0; step < 12 && Math.Abs(best.Count - target) > tolerance * target; step++)
        {
            (low, high) = latest.Count > target ? (spacing, high) : (low, spacing);
            if (low >= widest)
                break;
            double next = Math.Clamp(spacing * Math.Pow(latest.Count / target, 1 / power), spacing / 2, widest);
            next = next > low && next < high ? next : Math.Sqrt(low * high);
            double before = latest.Count;
            latest = attempt(next);
            power = Math.Clamp(Math.Log(before / latest.Count) / Math.Log(next / spacing), 0.1, 3);
            spacing = next;
            best = Math.Abs(latest.Count - target) < Math.Abs(best.Count - target) ? latest : best;
        }

        return best;
    }

    private static Mesh Finished(Mesh local, Drawing drawing, Shape domain, ArcElectrodes? electrodes) =>
        electrodes is null ? local.Global(drawing.Frame) : local.Global(drawing.Frame).With(electrodes, domain);
}
