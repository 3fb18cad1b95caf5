using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Meshes a domain and its pixels with about a given number of nodes.</summary>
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

    /// <summary>The layout must be one in which <see cref="Layout.FindFault"/> finds nothing.</summary>
    public static Mesh Build(Shape domain, IReadOnlyList<Shape> pixels, int nodes, ArcElectrodes? electrodes = null)
    {
        var drawing = new Drawing(domain, pixels);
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

            (Triangulation mesh, double count) = Aim(nodes, CountTolerance / 2, guess.Spacing, widest, spacing =>
            {
                SizeField field = spacing == guess.Spacing ? guess : grading.Field(spacing, slope);
                Triangulation attempt = Triangulate(drawing, grading.Pins, field, nodes, mendShapes: !lastResort);
                return (attempt, attempt.NodeCount - Triangulation.Scaffold);
            });
            if (Math.Abs(count - nodes) <= CountTolerance * nodes)
                return electrodes is null ? Extract(mesh, drawing.Frame)
                    : Extract(mesh, drawing.Frame).With(electrodes, domain);
            fewest = Math.Min(fewest, (int)count);
        }

        throw new InputException(
            $"mesh.nodes = {nodes} is too few for this layout: its outlines alone need about {fewest} nodes. "
            + $"Raise mesh.nodes to {3 * fewest} or more, or simplify the shapes.");
    }

    private static Triangulation Triangulate(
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

        return mesh;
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

    private static Mesh Extract(Triangulation mesh, Frame frame)
    {
        const int skip = Triangulation.Scaffold;
        var nodes = new Point[mesh.NodeCount - skip];
        for (int i = 0; i < nodes.Length; i++)
            nodes[i] = frame.Global(mesh[i + skip]);
        List<Simplex> triangles = new(mesh.TriangleCount);
        for (int t = 0; t < mesh.TriangleCount; t++)
        {
            (int a, int b, int c) = (mesh.From(3 * t) - skip, mesh.From(3 * t + 1) - skip, mesh.From(3 * t + 2) - skip);
            if (mesh.Label(t) != 0)
                triangles.Add(new Simplex(a, b, c, Region: ConstrainedDelaunay.RegionOf(mesh.Label(t))));
        }

        return new Mesh(nodes, [.. triangles]);
    }
}
