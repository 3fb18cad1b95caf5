namespace EitCluster.Tests;

internal static class Programs
{
    /// <summary>Where a program is on the PATH, or null.</summary>
    public static string Find(string name) => (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, name))
        .FirstOrDefault(File.Exists);
}
