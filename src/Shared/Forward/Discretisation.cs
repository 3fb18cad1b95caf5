using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Studies;

namespace EitCluster.Forward;

/// <summary>
/// A study's body on one mesh: its elements by region, and its background. The solvers start from this.
/// </summary>
internal sealed class Discretisation
{
    private const int SeveralRegions = -1, NoRegion = -2;

    private readonly int[][] elements;
    private readonly int[] regionOfUnknown;

    private Discretisation(BoundaryProblem problem, IBackground background, int pixels)
    {
        (Problem, Background) = (problem, background);
        Triangle[] triangles = Mesh.Triangles;
        List<int>[] lists = [.. Enumerable.Range(0, pixels + 1).Select(_ => new List<int>())];
        regionOfUnknown = new int[problem.System.Unknowns];
        Array.Fill(regionOfUnknown, NoRegion);
        for (int element = 0; element < problem.System.Count; element++)
        {
            int region = element < triangles.Length ? triangles[element].Region : 0;
            lists[region].Add(element);
            foreach (int unknown in problem.System.UnknownsOf(element))
            {
                ref int owner = ref regionOfUnknown[unknown];
                owner = owner == NoRegion || owner == region ? region : SeveralRegions;
            }
        }

        elements = [.. lists.Select(list => list.ToArray())];
        Outline = Rim(0);
        OutlinePotentials = background.Potentials(Array.ConvertAll(Outline, node => Mesh.Nodes[node]));
    }

    public BoundaryProblem Problem { get; }

    public IBackground Background { get; }

    public Mesh Mesh => Problem.Mesh;

    /// <summary>The nodes where the anomaly meets the background.</summary>
    public int[] Outline { get; }

    /// <summary>U: u₀ on the outline, a column per current.</summary>
    public Matrix OutlinePotentials { get; }

    /// <summary>The user's own mesh, or else one built for the study's shapes.</summary>
    public static Mesh MeshOf(Study study) => study.Domain.Mesh ?? Mesher.Build(
        study.Domain.Shape, [.. study.Pixels.Select(pixel => pixel.Shape)], study.MeshNodes, study.Electrodes);

    public static Discretisation Of(Study study) => Of(study, MeshOf(study));

    public static Discretisation Of(Study study, Mesh mesh)
    {
        (Shape domain, double conductivity, _) = study.Domain;
        BoundaryProblem problem = study.Electrodes is { } electrodes
            ? BoundaryProblem.WithElectrodes(mesh, domain, electrodes, CurrentPatterns.Trigonometric(electrodes.Count))
            : BoundaryProblem.Fourier(mesh, study.Frequencies, domain);
        IBackground background = domain is Disk disk && study.Electrodes is null
            ? new DiskBackground(disk, conductivity, study.Frequencies)
            : new MeshBackground(problem, domain, conductivity);
        return new Discretisation(problem, background, study.Pixels.Count);
    }

    /// <summary>Region 0 is the background, with the electrodes and the ground; region q is pixel q, from 1.</summary>
    public int[] Elements(int region) => elements[region];

    /// <summary>The nodes that a region shares with others.</summary>
    public int[] Rim(int region)
    {
        SortedSet<int> rim = [];
        foreach (int element in elements[region])
        {
            foreach (int unknown in Problem.System.UnknownsOf(element))
            {
                if (regionOfUnknown[unknown] == SeveralRegions)
                    rim.Add(unknown);
            }
        }

        return [.. rim];
    }
}
