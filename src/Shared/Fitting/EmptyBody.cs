using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Fitting;

/// <summary>
/// The body as the fit sees it: moved to the origin, scaled to the measure of the unit disk or ball, and meshed without
/// any knowledge of the anomaly.
/// </summary>
internal sealed class EmptyBody
{
    /// <summary>Cells this far from the boundary count as the interior.</summary>
    private const double Margin = 0.1;

    private const int FlatNodes = 800, MostCorners = 150;

    // The lattice's spacing in the plane and in space. Each leaves some 900 nodes inside.
    private const double FlatSpacing = 0.062, SolidSpacing = 0.165;

    private const int FewestNodes = 200, MostBoxes = 100_000;

    /// <summary>How fast cells grow with their distance from an inclusion.</summary>
    private const double Grading = 0.5;

    private const double FinestSpacing = 0.025;

    private readonly IBackground background;
    private readonly ContactPoint[] shunts;
    private readonly Lattice? lattice;

    public EmptyBody(IBackground background)
    {
        (this.background, Shape domain) = (background, background.Domain);
        Frame = new Frame(domain.Centroid, Inclusion.RadiusOf(domain.Measure, domain.Dimension));
        Domain = domain.In(Frame);
        shunts = [.. background.Contacts.Select(contact => new ContactPoint(
            contact.Electrode,
            Frame.Local(contact.Place),
            contact.Measure / Math.Pow(Frame.Unit, domain.Dimension - 1),
            contact.Impedance * background.Conductivity / Frame.Unit))];
        Coarse = Fitted(Domain) is { } mesh ? On(mesh) : On(lattice = Cut(Domain));

        double[] depths = Dedicated.Map<Point, double>(Coarse.Centroids, () => Depth);
        double margin = Math.Min(Margin, depths.Max() / 2);
        InteriorGram = Coarse.Energy(t => depths[t] > margin);
    }

    public Frame Frame { get; }

    /// <summary>In the frame's coordinates.</summary>
    public Shape Domain { get; }

    public Medium Coarse { get; }

    /// <summary>∫ σ₀ ∇u₀·∇u₀ᵀ over the interior: how strongly each current probes it.</summary>
    public Matrix InteriorGram { get; }

    /// <summary>The distance from the wall, which is negative outside.</summary>
    public double Depth(Point point) => (Domain.Contains(point) ? 1 : -1) * Domain.DistanceToOutline(point);

    /// <summary>With cells half as wide everywhere, which only a flat body can afford.</summary>
    public Medium Halved() =>
        lattice is null ? On(Coarse.Mesh.Refined()) : On(lattice.Refined(_ => 0.55 * FlatSpacing));

    /// <summary>With finer cells in and round some outlines.</summary>
    /// <param name="steps">How many are to span an outline's radius.</param>
    public Medium Around(IEnumerable<SampledOutline> outlines, double steps)
    {
        // An outline that is thin or crumpled gets no more cells than would fill its bounds.
        static double Size(SampledOutline outline) =>
            Math.Max(
                outline.Radius, Math.Cbrt(outline.Bounds.Width * outline.Bounds.Height * outline.Bounds.Depth) / 3);
        (SampledOutline Outline, double Spacing)[] wishes =
            [.. outlines.Select(outline => (outline, Math.Max(FinestSpacing, Size(outline) / steps)))];
        return On(lattice!.Refined(point =>
        {
            double least = 2 * SolidSpacing;
            foreach ((SampledOutline outline, double spacing) in wishes)
            {
                double Wanted(double height) => spacing + Grading * Math.Max(0, height - spacing);
                double gap = Math.Sqrt(outline.Bounds.DistanceSquaredTo(point));
                if (Wanted(gap) < least)
                    least = Math.Min(least, Wanted(Math.Max(gap, outline.Above(point).Height)));
            }

            return least;
        }));
    }

    /// <summary>The mesher's mesh of a flat body, unless its outline alone would take most of the nodes.</summary>
    private static Mesh? Fitted(Shape domain)
    {
        try
        {
            return domain is FlatShape flat && flat.Rings() is [{ Length: <= MostCorners }]
                ? Mesher.Build(flat, [], FlatNodes)
                : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    /// <summary>A thin body fills little of its bounds, and needs a finer lattice to be met at all.</summary>
    private static Lattice Cut(Shape domain)
    {
        for (double spacing = domain.Dimension == 2 ? FlatSpacing : SolidSpacing; ; spacing /= 1.5)
        {
            var lattice = Lattice.Over(domain, spacing);
            if (lattice.Mesh.Nodes.Length >= FewestNodes || Lattice.Boxes(domain, spacing) > MostBoxes)
                return lattice;
        }
    }

    private Medium On(Lattice cut) => On(cut.Mesh, cut.Shares, cut.Anchors);

    private Medium On(Mesh mesh) => On(mesh, Vectors.Filled(mesh.Cells.Length, 1), mesh.Nodes);

    private Medium On(Mesh mesh, double[] shares, Point[] anchors)
    {
        bool[] onWall = [.. mesh.Nodes.Zip(anchors, (node, anchor) => node != anchor)];
        foreach (int facet in mesh.BoundaryFacets())
        {
            for (int k = 0; k < mesh.Dimension; k++)
                onWall[mesh.NodeOf(facet, k)] = true;
        }

        double[] conductivities =
            background.IsUniform ? shares : [.. Conductivities(mesh).Zip(shares, (a, b) => a * b)];
        var problem = BoundaryProblem.Shunted(mesh, shunts);
        return new Medium(problem, conductivities, Potentials(problem.System.Unknowns, mesh.Nodes, anchors), onWall);
    }

    /// <summary>
    /// σ₀ over its value outside the known backgrounds. A cell that one of their outlines cuts takes the harmonic mean,
    /// with which a thin skull keeps its resistance.
    /// </summary>
    private double[] Conductivities(Mesh mesh)
    {
        double At(Point point) => background.ConductivityAt(Frame.Global(point)) / background.Conductivity;
        double[] nodal = Dedicated.Map<Point, double>(mesh.Nodes, () => At);
        var rule = Quadrature.Gauss(mesh.Dimension, 2);
        return Dedicated.Map<int, double>([.. Enumerable.Range(0, mesh.Cells.Length)], () => t =>
        {
            double middle = At(mesh.Centroid(mesh.Cells[t]));
            return Enumerable.Range(0, mesh.Corners).All(k => nodal[mesh.Cells[t][k]] == middle)
                ? middle
                : rule.Weights.Sum() / rule.Points.Zip(rule.Weights, (xi, weight) => weight / At(mesh.At(t, xi))).Sum();
        });
    }

    /// <summary>u₀ in the units that make σ₀ and the frame's unit 1. Beyond the wall it goes on straight.</summary>
    private Matrix Potentials(int unknowns, Point[] nodes, Point[] anchors)
    {
        const int Batch = 256;
        (int n, int d) = (background.Currents, Domain.Dimension);
        var potentials = new Matrix(unknowns, n);
        Dedicated.For((nodes.Length + Batch - 1) / Batch, () => batch =>
        {
            (int first, double[] gradients) = (batch * Batch, new double[d * n]);
            Point[] places = [.. anchors.Skip(first).Take(Batch).Select(Frame.Global)];
            background.Potentials(places).Values.CopyTo(potentials.Values, first * n);
            foreach (int node in Enumerable.Range(first, places.Length).Where(node => nodes[node] != anchors[node]))
            {
                background.Gradients(places[node - first], gradients);
                Point step = Frame.Unit * (nodes[node] - anchors[node]);
                for (int axis = 0; axis < d; axis++)
                    Vectors.AddScaled(step[axis], gradients.AsSpan(axis * n, n), potentials.Row(node));
            }
        });
        return Math.Sqrt(background.Conductivity * Math.Pow(Frame.Unit, d - 2)) * potentials;
    }
}
