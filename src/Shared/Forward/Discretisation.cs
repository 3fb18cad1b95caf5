using EitCluster.FiniteElements;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Solids;
using EitCluster.Studies;

namespace EitCluster.Forward;

/// <summary>
/// A study's body in one basis: its elements by region, and its background. The solvers start from this.
/// </summary>
internal sealed class Discretisation
{
    private const int SeveralRegions = -1, NoRegion = -2;

    private readonly int[][] elements;
    private readonly int[] regionOfUnknown;

    private Discretisation(Study study, BoundaryProblem problem, IBackground background)
    {
        (Study, Problem, Background, Layers) = (study, problem, background, study.Layers);
        int[] regions = new int[problem.System.Count];
        foreach ((int t, Simplex cell) in Mesh.Cells.Index().Where(cell => cell.Item.Region > 0))
        {
            foreach (int element in problem.ElementsOf(t))
                regions[element] = cell.Region;
        }

        List<int>[] lists = [.. Enumerable.Range(0, study.Pixels.Count + 1).Select(_ => new List<int>())];
        regionOfUnknown = new int[problem.System.Unknowns];
        Array.Fill(regionOfUnknown, NoRegion);
        for (int element = 0; element < regions.Length; element++)
        {
            lists[regions[element]].Add(element);
            foreach (int unknown in problem.System.UnknownsOf(element))
            {
                ref int owner = ref regionOfUnknown[unknown];
                owner = owner == NoRegion || owner == regions[element] ? regions[element] : SeveralRegions;
            }
        }

        elements = [.. lists.Select(list => list.ToArray())];
        Outline = Rim(0);
        OutlinePotentials = background is MeshBackground solved
            ? solved.Nodal.SelectRows(Outline)
            : Traces.Of(Basis, OutlineFacets(), Outline, points => background.Potentials(points));

        // Stored samples of linear elements belong to a reduced basis that was trained without this.
        if (Basis.Order > 1)
            RemoveLevels(OutlinePotentials);
    }

    public Study Study { get; }

    public BoundaryProblem Problem { get; }

    public IBackground Background { get; }

    /// <summary>σ₀ of each <see cref="Simplex.Layer"/>.</summary>
    public double[] Layers { get; }

    public Basis Basis => Problem.Basis;

    public Mesh Mesh => Problem.Mesh;

    /// <summary>The unknowns where the anomaly meets the background.</summary>
    public int[] Outline { get; }

    /// <summary>U: u₀ on the outline, up to a constant on each inclusion. A column per current.</summary>
    public Matrix OutlinePotentials { get; }

    /// <param name="mesh">With the study's regions, layers and contacts.</param>
    public static Discretisation Of(Study study, Mesh mesh, int order)
    {
        (Shape domain, double[] layers, var basis) = (study.Domain.Shape, study.Layers, new Basis(mesh, order));
        bool Varies(int region) => region > 0 && study.Pixels[region - 1].Law is FieldLaw;
        BoundaryProblem problem = study.Electrodes is { } electrodes
            ? BoundaryProblem.WithElectrodes(basis, electrodes, CurrentPatterns.Trigonometric(electrodes.Count), Varies)
            : BoundaryProblem.Fourier(basis, study.Frequencies, domain, Varies);
        IBackground background = ClosedForm(study) ?? new MeshBackground(problem, domain, layers);
        return new Discretisation(study, problem, background);
    }

    /// <summary>The study's background if it needs no mesh, and otherwise null.</summary>
    public static IBackground? ClosedForm(Study study) => study switch
    {
        { Electrodes: not null } or { Backgrounds.Count: > 0 } => null,
        { Domain.Shape: Disk disk } => new DiskBackground(disk, study.Domain.Conductivity, study.Frequencies),
        { Domain.Shape: Ball ball } => new BallBackground(ball, study.Domain.Conductivity, study.Frequencies),
        _ => null,
    };

    /// <summary>Region 0 is the background, with the electrodes and the ground; region q is pixel q, from 1.</summary>
    public int[] Elements(int region) => elements[region];

    public int[] AnomalyElements() => [.. elements.Skip(1).SelectMany(region => region)];

    /// <summary>The elements' weights without the anomaly.</summary>
    public double[] BackgroundWeights() => Problem.Weights(Layers);

    /// <summary>
    /// σ₀ under each of the conductivity's cells, from least to greatest. The two differ only for a pixel that is one
    /// cell and lies across the outline of a known background.
    /// </summary>
    public (double Least, double Greatest)[] BackgroundUnder(RandomConductivity conductivity)
    {
        double[] weights = BackgroundWeights();
        return
        [
            .. conductivity.Pixels.SelectMany((pixel, q) => pixel.Cells > 1
                ? Elements(q + 1).Select(e => (weights[e], weights[e]))
                : [(Elements(q + 1).Min(e => weights[e]), Elements(q + 1).Max(e => weights[e]))]),
        ];
    }

    /// <summary>The unknowns that a region shares with others.</summary>
    public int[] Rim(int region)
    {
        HashSet<int> rim = [];
        foreach (int element in elements[region])
        {
            foreach (int unknown in Problem.System.UnknownsOf(element))
            {
                if (regionOfUnknown[unknown] == SeveralRegions)
                    rim.Add(unknown);
            }
        }

        return [.. rim.Order()];
    }

    /// <summary>
    /// An inclusion's own level drives no current through it, and so has no part in L. But it would have one in the
    /// round-off, times the contrast, and a small inclusion's level is far above the differences across it.
    /// </summary>
    private void RemoveLevels(Matrix potentials)
    {
        int[] leader = [.. Enumerable.Range(0, Basis.Count)];
        int Leader(int unknown)
        {
            while (leader[unknown] != unknown)
                unknown = leader[unknown] = leader[leader[unknown]];
            return unknown;
        }

        foreach ((int t, Simplex cell) in Mesh.Cells.Index().Where(cell => cell.Item.Region > 0))
        {
            foreach (int unknown in Basis.UnknownsOf(t))
                leader[Leader(unknown)] = Leader(cell.A);
        }

        foreach (IGrouping<int, int> rows in Enumerable.Range(0, Outline.Length).GroupBy(row => Leader(Outline[row])))
        {
            (double[] level, double share) = (new double[potentials.Columns], 1.0 / rows.Count());
            foreach (int row in rows)
                Vectors.AddScaled(share, potentials.Row(row), level);
            foreach (int row in rows)
                Vectors.AddScaled(-1, level, potentials.Row(row));
        }
    }

    private int[] OutlineFacets()
    {
        bool InAnomaly(int facet) => facet >= 0 && Mesh.Cells[facet / Mesh.Corners].Region > 0;
        return [.. Mesh.Twins().Index().Where(f => InAnomaly(f.Index) && !InAnomaly(f.Item)).Select(f => f.Index)];
    }
}
