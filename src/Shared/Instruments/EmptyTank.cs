using EitCluster.FiniteElements;
using EitCluster.Fitting;
using EitCluster.Forward;
using EitCluster.Frames;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;
using EitCluster.Reading.StudyFiles;
using EitCluster.Simplices;
using EitCluster.SolidMeshing;

namespace EitCluster.Instruments;

/// <summary>The complete electrode model of a tank or body without its targets, flat or solid.</summary>
internal sealed class EmptyTank
{
    private const int FlatNodes = 8_000, MostCellsToRaise = 30_000;

    /// <summary>A solid's longest edge, in radii of the ball of its volume.</summary>
    private const double SolidEdge = 0.3;

    // σz over the electrode's width: about a good contact's, and one that no data tell from a perfect contact.
    private const double UsualContact = 0.05;
    private const double BestContact = 0.005;

    private readonly BoundaryProblem problem;
    private readonly MeshBackground background;

    /// <summary>A tank whose liquid has conductivity 1, with good contacts.</summary>
    public static EmptyTank Nominal(BodyParts body)
    {
        ((Mesh mesh, int order), Electrodes electrodes) = (Meshed(body), body.Electrodes!);
        double[] areas = new double[electrodes.Count];
        foreach (Contact contact in mesh.Contacts)
            areas[contact.Electrode] += mesh.Spread(contact.Facet).Length;

        // Current crowds at the edges of plates that nearly touch, and low orders make it flow too easily there.
        bool isClad = areas.Sum() > 0.6 * mesh.BoundaryFacets().Sum(facet => mesh.Spread(facet).Length);
        order = isClad && mesh.Dimension == 3 && mesh.Cells.Length <= MostCellsToRaise / 5 ? Math.Max(order, 4) : order;

        // Each cell becomes a layer, so that it can have a conductivity of its own.
        double[] ratios = [1, .. body.Backgrounds.Select(known => known.Conductivity)];
        var cellwise =
            new Basis(mesh with { Cells = [.. mesh.Cells.Select((cell, t) => cell with { Layer = t + 1 })] }, order);
        var problem = BoundaryProblem.WithElectrodes(cellwise, electrodes, CurrentPatterns.Trigonometric(areas.Length));
        double[] contacts = [.. areas.Select(area => UsualContact * Width(area, mesh.Dimension))];
        int[] layers = [.. mesh.Cells.Select(cell => cell.Layer)];
        return new EmptyTank(new TankPlan(body, layers, areas, isClad), problem, 1,
            [.. layers.Select(layer => ratios[layer])], contacts);
    }

    private EmptyTank(TankPlan layout, BoundaryProblem problem, double conductivity, double[] ratios, double[] contacts)
    {
        (Plan, this.problem, Ratios, Contacts) = (layout, problem, ratios, contacts);
        background = new MeshBackground(
            problem, layout.Body.Domain.Shape, [conductivity, .. ratios.Select(ratio => conductivity * ratio)],
                contacts);
        Patterns = CurrentPatterns.Trigonometric(contacts.Length);
        Map = (Patterns * background.Map).TimesTranspose(Patterns);
    }

    public TankPlan Plan { get; }

    public Electrodes Electrodes => Plan.Body.Electrodes! with { ContactImpedance = Contacts.Average() };

    public Mesh Mesh => problem.Mesh;

    /// <summary>The liquid's.</summary>
    public double Conductivity => Background.Conductivity;

    /// <summary>Each cell's conductivity over the liquid's.</summary>
    public double[] Ratios { get; }

    /// <summary>Each electrode's contact impedance z.</summary>
    public double[] Contacts { get; }

    /// <summary>The currents of <see cref="Background"/>, in columns.</summary>
    public Matrix Patterns { get; }

    public IBackground Background => field ??= new DrivenBackground(background, null);

    /// <summary>R: from the electrodes' currents to their potentials, whose mean is zero.</summary>
    public Matrix Map { get; }

    public EmptyTank With(double conductivity, double[] ratios, double[] contacts) =>
        new(Plan, problem, conductivity, ratios, contacts);

    /// <summary>The same tank, driven with other currents.</summary>
    public IBackground Driven(Matrix currents) => new DrivenBackground(background, Patterns.TransposeTimes(currents));

    /// <summary>Writes −∫ σ ∇u·∇uᵀ over a cell, packed: how the background's map changes with ln σ there.</summary>
    public void Sensitivity(int cell, Span<double> packed)
    {
        (Basis basis, int n) = (problem.Basis, Patterns.Columns);
        var rule = Quadrature.Gauss(basis.Dimension, Math.Min(2, basis.Order));
        Span<double> gradients = stackalloc double[basis.Dimension * n], part = stackalloc double[packed.Length];
        double scale = -Conductivity * Ratios[cell] * Mesh.Measure(Mesh.Cells[cell]) / rule.Weights.Sum();
        packed.Clear();
        for (int q = 0; q < rule.Count; q++)
        {
            basis.Gradients(background.Nodal, cell, rule.Points[q], gradients);
            Packed.Outer(scale * rule.Weights[q], gradients, n, part);
            Vectors.AddScaled(1, part, packed);
        }
    }

    /// <summary>
    /// ∂R/∂ ln z of one electrode. A contact is nearly a resistor z/area in series, unless the electrodes cover most of
    /// the wall and carry much current from one of their edges to the other. Then it takes the power lost under it.
    /// </summary>
    public Matrix ContactPart(int electrode)
    {
        int n = Contacts.Length;
        if (!Plan.IsClad)
            return new Matrix(n, n).PlusDiagonal(l => l == electrode ? Contacts[l] / Plan.Areas[l] : 0);
        double[] alone = [.. Contacts.Select((z, l) => l == electrode ? z : double.PositiveInfinity)];
        double[] weights = problem.Weights(new double[Ratios.Length + 1], alone);
        int[] facets = [.. Enumerable.Range(0, weights.Length).Where(element => weights[element] != 0)];
        (ElementSystem contact, int[] unknowns) = problem.System.Restrict(facets);
        Matrix potentials = background.Nodal.SelectRows(unknowns);
        Matrix flows = contact.Times(Array.ConvertAll(facets, facet => weights[facet]), potentials);
        return (Patterns * potentials.TransposeTimes(flows)).TimesTranspose(Patterns);
    }

    /// <summary>The norm of what this tank leaves unexplained over that of the values.</summary>
    public double Residual(MeasurementProtocol protocol, Matrix values) =>
        Math.Sqrt(Known(protocol, values - protocol.Measure(Map), values).SumOfSquares()
            / Known(protocol, values, values).SumOfSquares());

    /// <summary>
    /// The liquid's conductivity and the contacts nearest to the reference in least squares, by Gauss–Newton.
    /// </summary>
    public EmptyTank FittedTo(MeasurementProtocol protocol, Matrix reference) =>
        Enumerable.Range(0, 3).Aggregate(this, (tank, _) => tank.Step(protocol, reference));

    private static (Mesh Mesh, int Order) Meshed(BodyParts body)
    {
        (Shape domain, Shape[] known) = (body.Domain.Shape, [.. body.Backgrounds.Select(each => each.Shape)]);
        var arcs = body.Electrodes as ArcElectrodes;
        if (body.Domain.Mesh is { } own)
        {
            int order = Math.Max(own.Curving?.Element.Order ?? 1, own.Cells.Length <= MostCellsToRaise ? 2 : 1);
            return (arcs is null ? own : own.With(arcs, domain), order);
        }

        return domain is FlatShape flat
            ? (Mesher.Build(domain, [], Math.Max(
                FlatNodes, Math.Max(200 * arcs!.Count, 8 * flat.Rings().Sum(ring => ring.Length))), arcs, known), 1)
            : (SolidMesher.Build(domain, known, [], body.Electrodes, SolidEdge * Inclusion.RadiusOf(domain.Measure, 3)),
                2);
    }

    private static double Width(double area, int dimension) => dimension == 2 ? area : Math.Sqrt(area);

    private static double[] Known(MeasurementProtocol protocol, Matrix values, Matrix mask) =>
        [.. protocol.Degrounded(values, mask).Values.Where(value => !double.IsNaN(value))];

    /// <summary>R is homogeneous in ρ and the resistances r = z/area, so R ≈ ρ·bulk + Σ r ∂R/∂r.</summary>
    private EmptyTank Step(MeasurementProtocol protocol, Matrix reference)
    {
        (int n, double[] areas) = (Contacts.Length, Plan.Areas);
        double[] Response(Matrix map) => Known(protocol, protocol.Measure(map), reference);
        Matrix[] parts = [.. Enumerable.Range(0, n).Select(ContactPart)];
        Matrix bulk = Conductivity * parts.Aggregate(Map, (rest, part) => rest - part);
        double[][] responses =
        [
            .. parts.Select((part, l) => Response(areas[l] / Contacts[l] * part)),
            Response(bulk),
        ];
        var design = MatrixForms.FromRows(responses);
        Matrix normal = design.TimesTranspose(design);
        double[] pull = design.Times(Known(protocol, reference, reference));

        // Coordinate descent keeps the contacts positive. One that the data barely see follows the others.
        double[] units = [.. areas.Select(area => Width(area, Mesh.Dimension) / area)];
        double tie = 1e-4 * normal[n, n] / n / units.Average(unit => unit * unit);
        double[] x = [.. Contacts.Zip(areas, (z, area) => z / area), Math.Abs(pull[n]) / normal[n, n]];
        Vectors.Scale(Conductivity * x[n], x.AsSpan(..n));
        for (int sweep = 0; sweep < 500; sweep++)
        {
            double mean = x[..n].Average();
            for (int k = n; k >= 0; k--)
            {
                (double stiffness, double least) = k < n ? (tie, BestContact * units[k] * x[n]) : (0, x[n] / 2);
                double force = pull[k] - Vectors.Dot(normal.Row(k), x) + stiffness * (mean - x[k]);
                x[k] = Math.Max(least, x[k] + force / (normal[k, k] + stiffness));
            }
        }

        return With(1 / x[n], Ratios, [.. x.Zip(areas, (r, area) => r * area)]);
    }

    /// <summary>What no fit changes.</summary>
    /// <param name="Layers">The known background that each cell lies in, counted from 1; 0 for the liquid.</param>
    /// <param name="Areas">Of each electrode; its width in a flat tank.</param>
    /// <param name="IsClad">Whether the electrodes cover most of the wall.</param>
    internal sealed record TankPlan(BodyParts Body, int[] Layers, double[] Areas, bool IsClad);
}
