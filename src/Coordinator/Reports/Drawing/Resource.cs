namespace EitCluster.Coordinator.Reports.Drawing;

/// <summary>The report's files that are built into the program.</summary>
internal static class Resource
{
    public static string Text(string name)
    {
        using var reader = new StreamReader(typeof(Resource).Assembly.GetManifestResourceStream("Reports/" + name)!);
        return reader.ReadToEnd();
    }
}
