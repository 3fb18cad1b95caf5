using EitCluster.FiniteElements;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Forward;

/// <summary>
/// The conductivity equation with its currents, K(w)X = Loads, so that Λ = LoadsᵀX. The unknowns are the basis's and
/// then the electrodes' potentials. The elements are the cells in order, then the contacts, then one that ties a
/// boundary node to the ground. Every load sums to zero, so no current takes that way.
/// </summary>
/// <remarks>A cell in which the conductivity varies is several elements, one for each quadrature point.</remarks>
internal sealed class BoundaryProblem
{
    private const int CellsAtOnce = 256;

    private readonly Func<Matrix> loads;
    private readonly Lazy<EliminationTree> tree;
    private readonly double contactImpedance;
    private readonly int[] firstElements;

    private BoundaryProblem(
        Basis basis, Func<int, bool>? varies, Electrodes? electrodes, Func<Matrix> loads, ContactPoint[]? shunts = null)
    {
        (Basis, contactImpedance, this.loads) = (basis, electrodes?.ContactImpedance ?? 0, loads);
        int points = Stiffness.VaryingRule(basis).Count;
        firstElements = new int[Mesh.Cells.Length + 1];
        for (int t = 0; t < Mesh.Cells.Length; t++)
            firstElements[t + 1] = firstElements[t] + (varies?.Invoke(Mesh.Cells[t].Region) == true ? points : 1);

        Contacts = electrodes is null ? [] : Mesh.Contacts;
        var boundary = new ElementSystem.Builder(basis.Dimension);
        foreach (Contact contact in Contacts)
            AddContact(boundary, contact);
        if (shunts is [_, ..])
            AddShunts(boundary, shunts);
        (int ground, Point rightmost) = Mesh.Nodes.Index().MaxBy(node => node.Item.X);
        boundary.Add([ground], [1], rightmost.Coordinates(basis.Dimension));

        System = Assemble(boundary.Build());
        tree = new Lazy<EliminationTree>(() => new EliminationTree(System));
    }

    public Basis Basis { get; }

    public Mesh Mesh => Basis.Mesh;

    public ElementSystem System { get; }

    /// <summary>The ordering of the whole system, found on first use.</summary>
    public EliminationTree Tree => tree.Value;

    /// <summary>The mesh's, or none if no electrodes carry the currents.</summary>
    public Contact[] Contacts { get; }

    /// <summary>Sines and cosines along a flat boundary, and spherical harmonics on a solid one.</summary>
    /// <param name="domain">Whose centroid the currents are seen from.</param>
    /// <param name="varies">Whether the conductivity varies inside a region; by default in none.</param>
    public static BoundaryProblem Fourier(Basis basis, int frequencies, Shape domain, Func<int, bool>? varies = null) =>
        new(basis, varies, electrodes: null, () => domain is FlatShape flat
            ? CurrentPatterns.FourierLoads(basis, flat, frequencies)
            : SphericalHarmonics.Loads(basis, domain.Centroid, frequencies));

    /// <param name="basis">On a mesh with the electrodes' <see cref="Mesh.Contacts"/>.</param>
    /// <param name="patterns">The current into each electrode (row) in each injection (column).</param>
    public static BoundaryProblem WithElectrodes(
        Basis basis, Electrodes electrodes, Matrix patterns, Func<int, bool>? varies = null) =>
        new(basis, varies, electrodes, () =>
        {
            var loads = new Matrix(basis.Count + electrodes.Count, patterns.Columns);
            patterns.Values.CopyTo(loads.Values, basis.Count * patterns.Columns);
            return loads;
        });

    /// <summary>
    /// With electrodes that carry no net current, on linear elements that need not follow them. Their elements hold the
    /// contact impedances, and have the weight 1.
    /// </summary>
    public static BoundaryProblem Shunted(Mesh mesh, ContactPoint[] shunts) =>
        new(new Basis(mesh, order: 1), varies: null, electrodes: null, () => new Matrix(0, 0), shunts);

    /// <summary>The quadrature points of all contacts.</summary>
    /// <param name="contactImpedances">One per electrode; by default the electrodes' common one.</param>
    public IEnumerable<ContactPoint> ContactPoints(double[]? contactImpedances) =>
        from contact in Contacts
        let integral = FacetIntegral.Of(Basis, contact.Facet)
        let impedance = contactImpedances?[contact.Electrode] ?? contactImpedance
        from q in Enumerable.Range(0, integral.Places.Length)
        select new ContactPoint(contact.Electrode, integral.Places[q], integral.Weights[q], impedance);

    /// <summary>A new matrix with a row per unknown and a column per current.</summary>
    public Matrix Loads() => loads();

    public IEnumerable<int> ElementsOf(int cell) =>
        Enumerable.Range(firstElements[cell], firstElements[cell + 1] - firstElements[cell]);

    /// <summary>The elements' weights in a body without an anomaly.</summary>
    /// <param name="layers">The conductivity of each <see cref="Simplex.Layer"/>.</param>
    /// <param name="contactImpedances">One per electrode; by default the electrodes' common one.</param>
    public double[] Weights(IReadOnlyList<double> layers, double[]? contactImpedances = null)
    {
        double[] weights = Vectors.Filled(System.Count, layers[0]);
        for (int t = 0; t < Mesh.Cells.Length; t++)
            weights.AsSpan(firstElements[t]..firstElements[t + 1]).Fill(layers[Mesh.Cells[t].Layer]);
        foreach ((int k, Contact contact) in Contacts.Index())
            weights[firstElements[^1] + k] = 1 / (contactImpedances?[contact.Electrode] ?? contactImpedance);
        return weights;
    }

    /// <summary>The complete electrode model adds (1/z) ∫ (u − U)(v − V) under an electrode at potential U.</summary>
    private void AddContact(ElementSystem.Builder builder, Contact contact)
    {
        var integral = FacetIntegral.Of(Basis, contact.Facet);
        (Matrix shapes, int n) = (integral.Values, integral.Unknowns.Length);
        var jumps =
            Matrix.Create(shapes.Rows, n + 1, (q, i) => Math.Sqrt(integral.Weights[q]) * (i < n ? shapes[q, i] : -1));
        builder.Add(
            [.. integral.Unknowns, Basis.Count + contact.Electrode],
            jumps.TransposeTimes(jumps).Values,
            Mesh.Centroid(Mesh.Cells[Mesh.Facing(contact.Facet).Cell]).Coordinates(Basis.Dimension));
    }

    /// <summary>
    /// The same integral, by cell and electrode. A cell may span the gap between two electrodes, and a perfect contact
    /// would then tie them together, so each contact has a share of its cell's resistance too.
    /// </summary>
    private void AddShunts(ElementSystem.Builder builder, ContactPoint[] shunts)
    {
        const double Padding = 0.2;
        (var locator, int n) = (new CellLocator(Mesh), Mesh.Corners);
        (int Cell, Point Xi)[] found =
            Dedicated.Map<ContactPoint, (int, Point)>(shunts, () => shunt => locator.Find(shunt.Place));
        foreach (var part in Enumerable.Range(0, shunts.Length).GroupBy(k => (found[k].Cell, shunts[k].Electrode)))
        {
            Simplex cell = Mesh.Cells[part.Key.Cell];
            double padding = Padding * Math.Pow(Mesh.Measure(cell), 1.0 / Basis.Dimension);
            Matrix jumps = MatrixForms.FromRows(part.Select(k => Enumerable.Range(0, n + 1)
                .Select(i => Math.Sqrt(shunts[k].Measure / (shunts[k].Impedance + padding))
                    * (i < n ? LagrangeElement.Barycentric(found[k].Xi, i) : -1)).ToArray()));
            builder.Add(
                [.. Enumerable.Range(0, n).Select(i => cell[i]), Basis.Count + part.Key.Electrode],
                jumps.TransposeTimes(jumps).Values,
                Mesh.Centroid(cell).Coordinates(Basis.Dimension));
        }
    }

    /// <summary>The cells' elements, on all cores and straight into their places, and then the boundary's.</summary>
    private ElementSystem Assemble(ElementSystem boundary)
    {
        (int n, int count) = (Basis.Element.Count, firstElements[^1]);
        int[] starts =
            [.. Enumerable.Range(0, count).Select(e => e * n), .. boundary.Starts.Select(s => count * n + s)];
        int[] indices = new int[starts[^1]];
        double[] values = Pages.Zeroed<double>(checked(count * n * n + boundary.Values.Length));
        var centres = new Matrix(count + boundary.Count, Basis.Dimension);
        Dedicated.For((Mesh.Cells.Length + CellsAtOnce - 1) / CellsAtOnce, () => batch =>
        {
            for (int t = batch * CellsAtOnce; t < Math.Min(Mesh.Cells.Length, (batch + 1) * CellsAtOnce); t++)
            {
                (int first, int end, Point centre) =
                    (firstElements[t], firstElements[t + 1], Mesh.Centroid(Mesh.Cells[t]));
                if (end - first == 1)
                    Stiffness.Of(Basis, t, values.AsSpan(first * n * n, n * n));
                else
                    Stiffness.ByPoints(Basis, t, values.AsSpan((first * n * n)..(end * n * n)));
                for (int e = first; e < end; e++)
                {
                    Basis.UnknownsOf(t).CopyTo(indices.AsSpan(e * n));
                    for (int axis = 0; axis < centres.Columns; axis++)
                        centres[e, axis] = centre[axis];
                }
            }
        });

        boundary.Indices.CopyTo(indices, count * n);
        boundary.Values.CopyTo(values, count * n * n);
        boundary.Centres.Values.CopyTo(centres.Values, count * centres.Columns);
        return new ElementSystem(Math.Max(Basis.Count, boundary.Unknowns), starts, indices, values, centres);
    }
}
