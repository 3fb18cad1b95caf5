using EitCluster.Geometry;
using EitCluster.Meshing;

namespace EitCluster.Studies;

/// <summary>What a study file asks for, checked, with every default filled in.</summary>
internal sealed record Study(string Title, IReadOnlyList<Pixel> Pixels)
{
    public Domain Domain { get; init; } = Domain.UnitDisk;

    /// <summary>Parts of the body whose conductivity is known. Later ones lie on top of earlier ones.</summary>
    public IReadOnlyList<KnownBackground> Backgrounds { get; init; } = [];

    /// <summary>When present, these carry the currents in place of the Fourier modes.</summary>
    public Electrodes? Electrodes { get; init; }

    /// <summary>The mesher's target where there is no tolerance, or the node count of the user's own mesh.</summary>
    public int MeshNodes { get; init; } = 33_000;

    /// <summary>The elements' order; null leaves it to the tolerance, or to the user's own mesh.</summary>
    public int? MeshOrder { get; init; }

    /// <summary>The relative error that the mesh may leave in L; null if the mesh is given, or its size is.</summary>
    public double? MeshTolerance { get; init; }

    /// <summary>Whether the file says nothing of the mesh, so that a checkpoint may.</summary>
    public bool MeshIsDefault { get; init; }

    /// <summary>T. There are 2T Fourier currents in the plane, and T(T + 2) spherical harmonics in space.</summary>
    public int Frequencies { get; init; } = 50;

    /// <summary>How many blocks the currents are split into; null leaves the choice to the run.</summary>
    public int? Blocks { get; init; }

    public SamplingSettings Sampling { get; init; } = new();

    /// <summary>Whether a run also finds each pixel's Sobol' indices.</summary>
    public bool Sensitivity { get; init; }

    public SolverSettings Solver { get; init; } = new();

    /// <summary>
    /// The total polynomial degree of the cross-check; 0 turns it off, and null leaves it to the run.
    /// </summary>
    public int? SfemDegree { get; init; }

    public DetectionSettings Detection { get; init; } = new();

    public NoiseSettings? Noise { get; init; }

    public int Dimension => Domain.Shape.Dimension;

    /// <summary>The order of L. With electrodes it is one less than their number.</summary>
    public int Currents => Electrodes?.Count - 1 ?? Frequencies * (Dimension == 2 ? 2 : Frequencies + 2);

    /// <summary>σ₀ of each <see cref="Simplex.Layer"/>: the domain's own, and then each known background's.</summary>
    public double[] Layers => [Domain.Conductivity, .. Backgrounds.Select(background => background.Conductivity)];

    /// <summary>The order on a mesh that is given, or whose size is.</summary>
    public int GivenOrder => Math.Max(MeshOrder ?? 1, Domain.Mesh?.Curving?.Element.Order ?? 1);

    /// <summary>Whether it runs on straight, linear elements that no tolerance refines.</summary>
    public bool HasGivenLinearMesh => MeshTolerance is null && GivenOrder == 1;
}

/// <summary>The body and its background conductivity.</summary>
/// <param name="Mesh">The user's own mesh, if any: region 0 is the background, and region q is pixel q.</param>
internal sealed record Domain(Shape Shape, double Conductivity = 1, Mesh? Mesh = null)
{
    public static Domain UnitDisk { get; } = new(new Disk(new Point(0, 0), 1));
}

/// <summary>A part of the body with a conductivity of its own, which belongs to σ₀.</summary>
internal sealed record KnownBackground(string Name, Shape Shape, double Conductivity);

/// <summary>A part of the anomaly whose conductivity is independent of every other part's.</summary>
/// <param name="Source">Where the study defines it, as <c>file:line</c>.</param>
internal sealed record Pixel(string Name, Shape Shape, Law Law, string Source = "study")
{
    /// <summary>A refusal that points at this pixel, for faults that show only once it is meshed.</summary>
    public InputException Fault(string cause) => new($"{Source}: pixel \"{Name}\": {cause}");
}
