using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;
using EitCluster.Tests.Stored;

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
    public static string Everything { get; } = File.ReadAllText(Format1Tests.Stored("every-key.toml"));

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
        Assert.Equal(
            expected.Pixels.Select(p => (p.Name, p.Shape, p.Law)), actual.Pixels.Select(p => (p.Name, p.Shape, p.Law)));
        Assert.Equivalent(expected.Electrodes, actual.Electrodes, strict: true);
        Assert.Equal(expected, actual with
        {
            Pixels = expected.Pixels,
            Electrodes = expected.Electrodes,
            MeshIsDefault =
            expected.MeshIsDefault
        });
    }
}
