using System.Diagnostics;
using System.Text;
using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Toml;
using EitCluster.Shell;
using EitCluster.Solids;
using EitCluster.Storage;

namespace EitCluster.Studies;

/// <summary>Writes a study with every default filled in, so that it means the same to later releases.</summary>
internal static class StudyWriter
{
    public const string FileName = "study.toml";
    public const string MeshFileName = "domain.msh";
    public const string TableFileName = "sampling-table.csv";

    private const string Heading = "# The study as it was run, with every default filled in.";

    /// <summary>Writes <c>study.toml</c>, and beside it the user's own mesh and table, if any.</summary>
    public static void Write(string folder, Study study)
    {
        if (study.Domain.Mesh is { } mesh)
        {
            string[] names = [.. study.Pixels.Select(pixel => pixel.Name)];
            string[] layers = [.. study.Backgrounds.Select(background => background.Name)];
            AtomicFile.WriteText(
                Path.Combine(folder, MeshFileName), file => GmshWriter.WriteWhole(file, mesh, names, layers));
        }

        if (study.Sampling.Table is { Rows: var rows })
        {
            AtomicFile.WriteText(Path.Combine(folder, TableFileName), file =>
            {
                for (int i = 0; i < rows.Rows; i++)
                    file.WriteLine(string.Join(',', rows.Row(i).ToArray().Select(value => $"{value:e16}")));
            });
        }

        AtomicFile.WriteText(Path.Combine(folder, FileName), Text(study));
    }

    /// <summary>Whether this class wrote the file, which then holds nothing that writing again would lose.</summary>
    public static bool Wrote(string path) => File.ReadLines(path).FirstOrDefault() == Heading;

    public static string Text(Study study)
    {
        var text = new StringBuilder();
        void Add(string heading, params (string Key, object? Value)[] pairs)
        {
            text.Append(text.Length > 0 ? "\n" : "").Append(heading).Append('\n');
            foreach (string assignment in Assignments(pairs))
                text.Append(assignment).Append('\n');
        }

        (Domain domain, SamplingSettings sampling, DetectionSettings detection) =
            (study.Domain, study.Sampling, study.Detection);
        bool ownMesh = domain.Mesh is not null;
        Add(Heading, ("format", TomlFile.Format), ("title", study.Title));
        Add("[domain]",
            [.. ownMesh ? [("mesh", MeshFileName)] : Keys(domain.Shape), ("conductivity", domain.Conductivity)]);
        if (study.Electrodes is { } electrodes)
            Add("[electrodes]", Keys(electrodes));
        if (!ownMesh || study.MeshTolerance is not null || study.MeshOrder is not null)
        {
            Add("[mesh]",
                ("tolerance", study.MeshTolerance), ("order", study.MeshOrder),
                ("nodes", ownMesh || study.MeshTolerance is not null ? null : study.MeshNodes));
        }

        Add("[currents]",
            ("frequencies", study.Electrodes is null ? study.Frequencies : null), ("blocks", study.Blocks));
        Add("[sampling]", sampling.Table is not null ? [("table", TableFileName)] :
        [
            ("method", sampling.Method), ("samples", sampling.Samples),
            ("tolerance", sampling.Tolerance), ("seed", sampling.Seed),
            ("levels", sampling.Levels switch { null => "auto", 1 => null, int levels => levels }),
        ]);
        if (study.Sensitivity)
            Add("[sensitivity]");
        Add("[solver]", ("kind", study.Solver.Kind), ("tolerance", study.Solver.Tolerance));
        Add("[sfem]", ("degree", study.SfemDegree));
        Add("[detection]",
            ("grid", detection.Grid), ("ball_radius", detection.BallRadius), ("contrast", detection.Contrast));
        if (study.Noise is { } noise)
            Add("[noise]", ("level", noise.Level), ("cutoff", noise.Cutoff), ("seed", noise.Seed));

        // In the mesh file the rest of the body has the tag 1. The pixels follow, and then the known backgrounds.
        foreach ((int k, KnownBackground known) in study.Backgrounds.Index())
        {
            (string, object?)[] place = ownMesh ? [("region", study.Pixels.Count + k + 2)] : Keys(known.Shape);
            Add("[[background]]", [("name", known.Name), .. place, ("conductivity", known.Conductivity)]);
        }

        foreach ((int q, Pixel pixel) in study.Pixels.Index())
        {
            (string, object?)[] place = ownMesh ? [("region", q + 2)] : Keys(pixel.Shape);
            Add("[[pixel]]", [("name", pixel.Name), .. place, ("conductivity", pixel.Law)]);
        }

        return text.ToString();
    }

    /// <summary>A shape, a law or electrodes on one line, as a study has them.</summary>
    public static string Inline(object part) => Value(part);

    private static (string, object?)[] Keys(Electrodes electrodes) => electrodes switch
    {
        ArcElectrodes e =>
            [("angles", e.AnglesDegrees), ("width", e.WidthDegrees), ("contact_impedance", e.ContactImpedance)],
        PatchElectrodes e =>
        [
            ("centers", Array.ConvertAll(e.Places, Triple)),
            e.Plate.Height is { } height ? ("size", new[] { e.Plate.Width, height }) : ("diameter", e.Plate.Width),
            ("contact_impedance", e.ContactImpedance),
        ],
        MeshElectrodes e =>
            [("regions", Enumerable.Range(1, e.Count).ToArray()), ("contact_impedance", e.ContactImpedance)],
        _ => throw new UnreachableException(),
    };

    private static (string, object?)[] Keys(Shape shape) => shape switch
    {
        Disk s => [("shape", "disk"), ("center", s.Center), ("radius", s.Radius)],
        Ellipse s =>
        [
            ("shape", "ellipse"), ("center", s.Center),
            ("semi_axes", new[] { s.SemiAxisA, s.SemiAxisB }), ("angle", s.AngleDegrees),
        ],
        Rectangle s => [("shape", "rectangle"), ("min", s.Min), ("max", s.Max)],
        Polygon s => [("shape", "polygon"), ("vertices", s.Vertices)],
        Sector s =>
        [
            ("shape", "sector"), ("center", s.Center),
            ("radii", new[] { s.InnerRadius, s.OuterRadius }), ("angles", new[] { s.FromDegrees, s.ToDegrees }),
        ],
        Ball s => [("shape", "ball"), ("center", Triple(s.Center)), ("radius", s.Radius)],
        Ellipsoid s =>
        [
            ("shape", "ellipsoid"), ("center", Triple(s.Center)), ("semi_axes", Triple(s.SemiAxes)),
            ("angles", Triple(s.AnglesDegrees)),
        ],
        Prism { Base: Rectangle } s => [("shape", "box"), ("min", Triple(s.Bounds.Min)), ("max", Triple(s.Bounds.Max))],
        Prism { Base: Disk } s => [("shape", "cylinder"), .. Keys(s.Base)[1..], ("z", new[] { s.Bottom, s.Top })],
        Prism s => [.. Keys(s.Base), ("z", new[] { s.Bottom, s.Top })],
        _ => throw new UnreachableException(),
    };

    private static (string Key, object? Value)[] Keys(Law law) => law switch
    {
        UniformLaw l => [("law", "uniform"), ("min", l.Min), ("max", l.Max)],
        LogNormalLaw l => [("law", "lognormal"), ("mu", l.Mu), ("sigma", l.Sigma)],
        UniformFieldLaw l => [("law", "uniform-field"), ("mean", l.Mean), ("sd", l.Sd), .. Keys(l.Covariance)],
        LogNormalFieldLaw l => [("law", "lognormal-field"), ("mu", l.Mu), ("sigma", l.Sigma), .. Keys(l.Covariance)],
        _ => throw new UnreachableException(),
    };

    private static (string, object?)[] Keys(Covariance c) =>
        [("covariance", c.Kind), ("length", c.Length), ("terms", c.Terms)];

    private static double[] Triple(Point point) => point.Coordinates(3);

    private static IEnumerable<string> Assignments((string Key, object? Value)[] pairs) =>
        pairs.Where(pair => pair.Value is not null).Select(pair => $"{pair.Key} = {Value(pair.Value!)}");

    private static string Value(object value) => value switch
    {
        // A terminal's escapes for control codes are TOML's too.
        string text => $"\"{text.Replace("\\", "\\\\").Replace("\"", "\\\"").Printable()}\"",
        Enum member => Value(member.Keyword()),
        ulong seed when seed > long.MaxValue => $"\"{seed}\"",
        double x => $"{x:R}".Replace("E-0", "E-").Replace('E', 'e'),
        Point point => Value(point.Coordinates(2)),
        Array items => $"[{string.Join(", ", items.Cast<object>().Select(Value))}]",
        ConstantLaw constant => Value(constant.Value),
        Law law => Table(Keys(law)),
        Shape shape => Table(Keys(shape)),
        Electrodes electrodes => Table(Keys(electrodes)),
        _ => $"{value}",
    };

    private static string Table((string Key, object? Value)[] pairs) =>
        $"{{ {string.Join(", ", Assignments(pairs))} }}";
}
