using EitCluster.LinearAlgebra;

namespace EitCluster.Tests;

/// <summary>Where the tests find the checkout's files.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Example(string name) => Path.Combine(Root, "examples", name + ".toml");

    /// <summary>The example's L from an independent calculation.</summary>
    public static Matrix Reference(string name) =>
        Matrix(Path.Combine(Root, "tests", "EitCluster.Tests", "Reference", name + ".csv"));

    /// <summary>A square matrix from a plain CSV file, read without the product's own reader.</summary>
    public static Matrix Matrix(string path)
    {
        string[] lines = File.ReadAllLines(path);
        return new Matrix(lines.Length, lines.Length, [.. lines.SelectMany(l => l.Split(',')).Select(double.Parse)]);
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "EitCluster.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}
