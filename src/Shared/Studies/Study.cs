using EitCluster.Geometry;
using EitCluster.Meshing;

namespace EitCluster.Studies;

/// <summary>What a study file asks for, checked, with every default filled in.</summary>
internal sealed record Study(string Title, IReadOnlyList<Pixel> Pixels)
{
    public Domain Domain { get; init; } = Domain.UnitDisk;

    /// <summary>When present, these carry the currents in place of the Fourier modes.</summary>
    public Electrodes? Electrodes { get; init; }

    /// <summary>The mesher's target, or the node count of the user's own mesh.</summary>
    public int MeshNodes { get; init; } = 33_000;

    /// <summary>T. There are 2T Fourier currents.</summary>
    public int Frequencies { get; init; } = 50;

    /// <summary>How many blocks the currents are split into; null leaves the choice to the run.</summary>
    public int? Blocks { get; init; }

    public SamplingSettings Sampling { get; init; } = new();

    public SolverSettings Solver { get; init; } = new();

    /// <summary>The total polynomial degree of the cross-check; 0 turns it off.</summary>
    public int SfemDegree { get; init; } = 3;

    public DetectionSettings Detection { get; init; } = new();

    public NoiseSettings? Noise { get; init; }

    /// <summary>The order of L: 2T, or one less than the number of electrodes.</summary>
    public int Currents => Electrodes is { } electrodes ? electrodes.AnglesDegrees.Length - 1 : 2 * Frequencies;
}

/// <summary>The body and its background conductivity.</summary>
/// <param name="Mesh">The user's own mesh, if any: region 0 is the background, and region q is pixel q.</param>
internal sealed record Domain(Shape Shape, double Conductivity = 1, Mesh? Mesh = null)
{
    public static Domain UnitDisk { get; } = new(new Disk(new Point(0, 0), 1));
}

/// <summary>A part of the anomaly whose conductivity is independent of every other part's.</summary>
/// <param name="Source">Where the study defines it, as <c>file:line</c>.</param>
internal sealed record Pixel(string Name, Shape Shape, Law Law, string Source = "study")
{
    /// <summary>A refusal that points at this pixel, for faults that show only once it is meshed.</summary>
    public InputException Fault(string cause) => new($"{Source}: pixel \"{Name}\": {cause}");
}
