using EitCluster.Reading;

namespace EitCluster.Coordinator.Commands;

/// <summary>The built-in mesh files, which some examples name.</summary>
internal static class ExampleMeshes
{
    private const string ResourceFolder = "meshes/";

    /// <summary>Writes those that a study names into its folder. Another file of that name is never replaced.</summary>
    public static void WriteBeside(string path, string study)
    {
        var assembly = typeof(ExampleMeshes).Assembly;
        foreach (string resource in assembly.GetManifestResourceNames())
        {
            string name = Path.GetFileName(resource), file = Path.Join(Path.GetDirectoryName(path), name);
            if (resource != ResourceFolder + name || !study.Contains($"mesh = \"{name}\"", StringComparison.Ordinal))
                continue;
            using Stream stream = assembly.GetManifestResourceStream(resource)!;
            byte[] mesh = InputFile.ReadUpTo(stream, Limits.MeshFileBytes)!;
            if (!Path.Exists(file))
                File.WriteAllBytes(file, mesh);
            else if (!InputFile.Read(file, Limits.MeshFileBytes).AsSpan().SequenceEqual(mesh))
                throw new InputException(
                    $"{file} exists already, and is not the example's mesh. Choose another folder.");
        }
    }
}
