using System.Text.RegularExpressions;

namespace EitCluster.Coordinator.Commands;

/// <summary>Explains a study's keys beside their values, and lists those it leaves out, ready to uncomment.</summary>
internal static partial class StudyCommentary
{
    private const int CommentColumn = 27;

    private const string Preface = """
        # A study for eit. "eit check FILE" says what a run would do, and "eit run FILE" runs it.
        # Only the pixels are required. To use a key that is commented out, uncomment it and its [section].

        """;

    private const string AboutPixels = """
        # Each [[pixel]] is a part of the anomaly with a conductivity of its own, independent of the others.
        # Pixels lie inside the domain. They may touch, or lie one inside another, but not overlap otherwise.
        # A [[background]] takes the same keys, for a part whose conductivity is a known number.
        """;

    private const string AboutFlatShapes = """
        #   shape "disk"        center, radius
        #   shape "ellipse"     center, semi_axes = [a, b], angle
        #   shape "rectangle"   min, max (the lower left and upper right corners)
        #   shape "polygon"     vertices = [[x, y], ...]
        #   shape "sector"      center, radii = [inner, outer], angles = [from, to]
        # Angles are degrees, counter-clockwise from +x.
        """;

    private const string AboutSolids = """
        #   shape "ball"        center, radius
        #   shape "ellipsoid"   center, semi_axes = [a, b, c], angles = [about x, about y, about z], in degrees
        #   shape "box"         min, max (opposite corners)
        #   shape "cylinder"    center = [x, y], radius, z = [bottom, top]
        #   shape "polygon"     vertices = [[x, y], ...], z = [bottom, top]; any flat shape makes a prism so
        # Shapes are meshed by Gmsh. In a mesh of your own, each part names a physical volume as its region.
        """;

    private const string AboutLaws = """
        # The conductivity is the value itself, not its offset from the background. It is a number, or one of
        #   { law = "uniform", min = 9, max = 11 }
        #   { law = "lognormal", mean = 5, sd = 1.5 }, or with mu and sigma of the logarithm
        #   { law = "uniform-field", mean = 5, sd = 0.3, covariance = "matern32", length = 0.2 }
        #   { law = "lognormal-field", mu = 1.6, sigma = 0.3, covariance = "gaussian", length = 0.2, terms = 20 }

        """;

    private static readonly (string Section, string Key, string Example, string Meaning)[] Glossary =
    [
        ("[domain]", "conductivity", "1", "the background's; without a shape or a mesh the domain is the unit disk"),
        ("[electrodes]", "count", "32", "electrodes carry the currents in place of the Fourier modes"),
        ("[mesh]", "tolerance", "1e-5", "the relative error that the mesh may leave; by default 1e-6 to 1e-3"),
        ("[mesh]", "order", "4", "of the elements, 1 to 6; by default chosen for the tolerance"),
        ("[currents]", "frequencies", "50", "each gives a sine and a cosine current"),
        ("[sampling]", "method", "\"sobol\"", "\"monte-carlo\", or \"sobol\", which needs far fewer samples"),
        ("[sampling]", "samples", "4096", "with a tolerance, the most to spend"),
        ("[sampling]", "tolerance", "1e-6", "stop when the 95% interval of the relative error is this small"),
        ("[sampling]", "seed", "1", "the same seed gives the same result"),
        ("[solver]", "kind", "\"auto\"", "or \"full\", \"condensed\", \"reduced\""),
        ("[sfem]", "degree", "3", "of the stochastic Galerkin cross-check; 0 turns it off"),
        ("[detection]", "grid", "128", "cells along each side of the images"),
        ("[detection]", "contrast", "0.5", "the theorems' alpha; by default derived from the laws"),
        ("[noise]", "level", "1e-3", "adds a second detection, on data with this relative noise"),
        ("[noise]", "cutoff", "7", "singular values kept; by default derived from the level"),
    ];

    /// <summary>What takes the place of a key's entry in three dimensions.</summary>
    private static readonly Dictionary<string, (string Key, string Example, string Meaning)> InSpace = new()
    {
        ["count"] = ("rings", "[{ count = 16, z = 0 }]", "electrodes, in place of the spherical harmonics"),
        ["nodes"] = ("tolerance", "1e-4", "the relative error of L that the mesh may leave"),
        ["frequencies"] = ("frequencies", "9", "the spherical harmonics' highest degree"),
        ["grid"] = ("grid", "48", "voxels along each side of the images"),
    };

    public static string Annotate(string study)
    {
        bool solid = Solid().IsMatch(study);

        // Cut before each heading: first what precedes all sections, then the settings, then the pixels.
        string[] parts = BeforeHeading().Split(study.ReplaceLineEndings("\n"));
        int firstPixel = Array.FindIndex(parts, part => part.Contains("[[pixel]]"));
        List<string> settings = [.. parts[1..firstPixel]];
        foreach (string section in Glossary.Select(entry => entry.Section).Distinct())
        {
            int at = settings.FindIndex(
                part => part.Split('\n').Any(line => line.StartsWith(section, StringComparison.Ordinal)));
            if (at < 0)
                settings.Add(Explained($"# {section}", section, solid));
            else
                settings[at] = Explained(settings[at], section, solid);
        }

        string about = string.Join("\n#\n", AboutPixels, solid ? AboutSolids : AboutFlatShapes, AboutLaws);
        string[] annotated = [Preface, parts[0], .. settings, about, .. parts[firstPixel..]];
        return string.Join("\n\n", annotated.Select(part => part.Trim())) + "\n";
    }

    private static string Explained(string text, string section, bool solid)
    {
        List<string> lines = [.. text.Trim().Split('\n')];
        foreach (var entry in Glossary.Where(entry => entry.Section == section))
        {
            (string key, string example, string meaning) =
                solid && InSpace.TryGetValue(entry.Key, out var own) ? own : (entry.Key, entry.Example, entry.Meaning);
            string Commented(string line) => $"{line.PadRight(CommentColumn - 1)} # {meaning}";
            int at = lines.FindIndex(line => line.StartsWith(key + " =", StringComparison.Ordinal));
            if (at < 0)
                lines.Add(Commented($"# {key} = {example}"));
            else if (!lines[at].Contains('#'))
                lines[at] = Commented(lines[at]);
        }

        return string.Join('\n', lines);
    }

    [GeneratedRegex("shape = \"(ball|ellipsoid|box|cylinder)\"|tetrahedra")]
    private static partial Regex Solid();

    // A comment just above a heading goes with it.
    [GeneratedRegex(@"\n\n(?=(?:#.*\n)*\[)")]
    private static partial Regex BeforeHeading();
}
