using EitCluster.Studies;

namespace EitCluster.Tests.Studies;

/// <summary>Studies given as text.</summary>
internal static class StudyText
{
    public const string Disk = """
        [[pixel]]
        name = "lesion"
        shape = "disk"
        center = [0.35, 0.2]
        radius = 0.25
        conductivity = { law = "uniform", min = 9, max = 11 }

        """;

    /// <summary>Every key, shape and law that needs no other file.</summary>
    public const string Everything = """
        format = 1
        title = "Größe — café"
        [domain]
        shape = "ellipse"
        semi_axes = [2.0, 1.5]
        angle = 10.0
        conductivity = 0.5
        [electrodes]
        count = 8
        width = 12.5
        first = 45.0
        direction = "clockwise"
        contact_impedance = 0.003
        [mesh]
        nodes = 5000
        [currents]
        blocks = 2
        [sampling]
        method = "monte-carlo"
        samples = 1000000
        tolerance = 1e-5
        seed = 9007199254740993
        [solver]
        kind = "reduced"
        tolerance = 1e-9
        [sfem]
        degree = 2
        [detection]
        grid = 64
        ball_radius = 0.05
        contrast = 0.4
        [noise]
        level = 0.002
        cutoff = 5
        seed = 7
        [[pixel]]
        name = "a"
        shape = "disk"
        center = [-1.0, 0.0]
        radius = 0.2
        conductivity = 3.0
        [[pixel]]
        name = "b"
        shape = "ellipse"
        center = [1.0, 0.0]
        semi_axes = [0.3, 0.1]
        angle = 30.0
        conductivity = { law = "uniform", min = 2.0, max = 4.0 }
        [[pixel]]
        name = "c"
        shape = "rectangle"
        min = [-0.2, 0.5]
        max = [0.2, 0.9]
        conductivity = { law = "lognormal", mu = 1.0, sigma = 0.25 }
        [[pixel]]
        name = "d"
        shape = "polygon"
        vertices = [[-0.3, -0.9], [0.3, -0.9], [0.0, -0.5]]
        conductivity = { law = "uniform-field", mean = 5.0, sd = 0.2, covariance = "matern32", length = 0.3, terms = 6 }
        [[pixel]]
        name = "e"
        shape = "sector"
        center = [0.0, 0.0]
        radii = [0.1, 0.3]
        angles = [0.0, 120.0]
        conductivity = { law = "lognormal-field", mu = 1.5, sigma = 0.3, covariance = "gaussian", length = 0.2 }

        """;

    public static Study Read(string text, Action<string> warn = null) =>
        Read(System.Text.Encoding.UTF8.GetBytes(text), warn);

    public static Study Read(byte[] bytes, Action<string> warn = null)
    {
        using var folder = new ScratchFolder();
        File.WriteAllBytes(folder["study.toml"], bytes);
        return StudyReader.Read(folder["study.toml"], warn);
    }

    public static string Refusal(string text) => Assert.Throws<InputException>(() => Read(text)).Message;

    /// <summary>Equal in all but the lines that their pixels came from.</summary>
    public static void AssertSame(Study expected, Study actual)
    {
        Assert.Equal(expected.Pixels.Select(p => (p.Name, p.Shape, p.Law)), actual.Pixels.Select(p => (p.Name, p.Shape, p.Law)));
        Assert.Equivalent(expected.Electrodes, actual.Electrodes, strict: true);
        Assert.Equal(expected, actual with { Pixels = expected.Pixels, Electrodes = expected.Electrodes });
    }
}
