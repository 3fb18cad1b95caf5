using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Toml;
using EitCluster.Shell;
using EitCluster.Studies;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads a study file. What it returns can be run; all else is refused with file, line and cause.</summary>
internal static class StudyReader
{
    // The default is a share of the domain's half-width, so that a study means the same at any scale.
    private const double BallShare = 0.02;

    private static readonly OrderedDictionary<string, string[]> Keys = new()
    {
        [""] = ["format", "title"],
        ["domain"] = BodyReader.DomainKeys,
        ["electrodes"] = ElectrodeReader.Keys,
        ["mesh"] = MeshReader.Keys,
        ["currents"] = ["frequencies", "blocks"],
        ["sampling"] = ["method", "samples", "tolerance", "seed", "levels", "table"],
        ["sensitivity"] = [],
        ["solver"] = ["kind", "tolerance"],
        ["sfem"] = ["degree"],
        ["detection"] = ["grid", "ball_radius", "contrast"],
        ["noise"] = ["level", "cutoff", "seed"],
        ["background"] = BodyReader.PartKeys,
        ["pixel"] = BodyReader.PartKeys,
    };

    /// <param name="warn">Told what was assumed or left unused, if the study is accepted.</param>
    public static Study Read(string path, Action<string>? warn = null)
    {
        var file = new TomlFile(path, Keys);
        (Domain domain, KnownBackground[] backgrounds, Pixel[] pixels, Electrodes? electrodes) = BodyReader.Read(file);
        var study =
            new Study(file.Title, pixels) { Domain = domain, Backgrounds = backgrounds, Electrodes = electrodes };
        study = MeshReader.Read(file["mesh"], WithDefaults(study));
        study = study with { Frequencies = ReadFrequencies(file, study) };
        if (study.MeshTolerance is null && (long)study.MeshNodes * study.Currents > Limits.NodesTimesCurrents)
        {
            throw file[study.Electrodes is null ? "currents" : "electrodes"].Fault(
                $"{study.Currents:N0} currents on {study.MeshNodes:N0} nodes are past the limit of "
                + $"{Limits.NodesTimesCurrents:N0} for their product. Use fewer of either.");
        }

        study = study with
        {
            Blocks = ReadBlocks(file["currents"], study.Currents),
            Sampling = ReadSampling(file["sampling"], study.Sampling),
            Solver = ReadSolver(file["solver"], study.Solver with { Tolerance = SolverTolerance(study) }),
            SfemDegree = file["sfem"]["degree"]?.Count(0, Limits.SfemDegree),
            Detection = ReadDetection(file["detection"], study.Detection, domain.Shape),
            Noise = file.Root["noise"] is null ? null : ReadNoise(file["noise"], study.Currents),
        };
        WarnOfCoarseBoundary(file, study);
        study = TableReader.Read(file, study with { Sensitivity = ReadSensitivity(file) });
        foreach (string warning in file.Warnings)
            warn?.Invoke(warning);
        return study;
    }

    public static long Samples(Setting samples) => (long)samples.Whole(1, Limits.Samples);

    public static int Grid(Setting grid) => grid.Count(8, Limits.Grid);

    public static double NoiseLevel(Setting level) => level.NonNegative() == 0 ? 0 : level.Fraction();

    public static int Cutoff(Setting cutoff) => cutoff.Count(1, 2 * Limits.Frequencies);

    private static Study WithDefaults(Study study) =>
        study.Dimension == 2 ? study : study with { Frequencies = 9, Detection = study.Detection with { Grid = 48 } };

    /// <summary>Far below the mesh's error. In space a further digit costs much more, and the mesh has fewer.</summary>
    private static double SolverTolerance(Study study) => study.Dimension == 2
        ? Math.Min(study.Solver.Tolerance, study.MeshTolerance / 10 ?? 1)
        : Math.Min(1e-6, study.MeshTolerance / 100 ?? 1);

    private static int ReadFrequencies(TomlFile file, Study study)
    {
        if (file["currents"]["frequencies"] is not { } frequencies)
            return study.Frequencies;
        int wanted = frequencies.Count(1, study.Dimension == 2 ? Limits.Frequencies : Limits.SphericalDegrees);
        if (study.Electrodes is null)
            return wanted;
        file.Warn(frequencies, "is not used: the electrodes carry the currents.");
        return study.Frequencies;
    }

    /// <summary>The fastest current needs four unknowns to a wave. A sphere's girth has √(πn) of its n nodes.</summary>
    private static void WarnOfCoarseBoundary(TomlFile file, Study study)
    {
        if (study is not { Domain.Mesh: { } mesh, Electrodes: null, MeshTolerance: null })
            return;
        int axes = mesh.Dimension - 1, nodes = mesh.OuterFacets().SelectMany(mesh.NodesOf).Distinct().Count();
        int most = (int)(study.GivenOrder * Math.Pow(nodes, 1.0 / axes) / (axes == 1 ? 4 : 2.25));
        if (study.Frequencies > most)
        {
            file.Warn(file["domain"]["mesh"]!, $"has {nodes:N0} nodes on its boundary, too few for {study.Currents:N0} "
                + $"currents: those past frequency {most} are poorly resolved. Lower frequencies under [currents], or "
                + "give a tolerance under [mesh].");
        }
    }

    private static int? ReadBlocks(Section section, int currents)
    {
        int? blocks = section["blocks"]?.Count(1, int.MaxValue);
        return blocks > currents ? throw section["blocks"]!.MustBe($"at most the {currents} currents") : blocks;
    }

    private static SamplingSettings ReadSampling(Section section, SamplingSettings defaults)
    {
        double? tolerance = section["tolerance"]?.Fraction();
        long budget = tolerance is null ? defaults.Samples : SamplingSettings.DefaultBudget;
        return new SamplingSettings(
            section["method"]?.OneOf<SamplingMethod>() ?? defaults.Method,
            section["samples"] is { } samples ? Samples(samples) : budget,
            tolerance,
            section["seed"]?.Seed() ?? defaults.Seed)
        {
            Levels = section["levels"] is { } levels ? Levels(levels) : defaults.Levels,
        };

        static int? Levels(Setting levels) => !levels.IsText ? levels.Count(1, SamplingSettings.MostLevels)
            : Spelling.SameKeyword(levels.Text(), "auto") ? null
            : throw levels.MustBe($"\"auto\" or a number from 1 to {SamplingSettings.MostLevels}, without quotes");
    }

    private static bool ReadSensitivity(TomlFile file) => file.Root["sensitivity"]?.Table("[sensitivity]") switch
    {
        null => false,
        { Table.Count: 0 } => true,
        var section => throw section.Fault("this section takes no keys. The samples are set under [sampling]."),
    };

    private static SolverSettings ReadSolver(Section section, SolverSettings defaults) => new(
        section["kind"]?.OneOf<SolverKind>() ?? defaults.Kind, section["tolerance"]?.Fraction() ?? defaults.Tolerance);

    private static DetectionSettings ReadDetection(Section section, DetectionSettings defaults, Shape domain)
    {
        double halfWidth = domain.Bounds.Extent / 2;
        double radius = section["ball_radius"]?.Positive() ?? BallShare * halfWidth;
        if (radius >= halfWidth)
            throw section["ball_radius"]!.MustBe($"below the domain's half-width of {halfWidth:G6}");
        return new DetectionSettings(
            section["grid"]?.Count(8, domain.Dimension == 3 ? Limits.SolidGrid : Limits.Grid) ?? defaults.Grid,
            radius,
            section["contrast"]?.Positive("Give its size; the sign is found from the laws."));
    }

    private static NoiseSettings ReadNoise(Section section, int currents)
    {
        var noise = new NoiseSettings(NoiseLevel(section.Required("level", "1e-3")));
        if (section["cutoff"] is { } cutoff)
        {
            noise = noise with { Cutoff = Math.Min(Cutoff(cutoff), currents) };
            if (Cutoff(cutoff) > currents)
                section.File.Warn(cutoff, $"is lowered to {currents}, the number of currents.");
        }

        return noise with { Seed = section["seed"]?.Seed() ?? noise.Seed };
    }
}
