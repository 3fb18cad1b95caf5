using EitCluster.Geometry;

namespace EitCluster.Meshing;

/// <summary>Writes Gmsh's format 2.2 as text. Nodes count from 1, and region r has the physical tag r + 1.</summary>
internal static class GmshWriter
{
    // Gmsh reads no longer name.
    private const int LongestName = 127;

    public static void Write(TextWriter file, Mesh mesh, IReadOnlyList<string> pixelNames)
    {
        file.Write($"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{pixelNames.Count + 1}\n");
        foreach ((int region, string name) in pixelNames.Prepend("background").Index())
            file.Write($"2 {region + 1} \"{Quotable(name)}\"\n");

        file.Write($"$EndPhysicalNames\n$Nodes\n{mesh.Nodes.Length}\n");
        foreach ((int i, Point node) in mesh.Nodes.Index())
            file.Write($"{i + 1} {node.X:R} {node.Y:R} 0\n");

        file.Write($"$EndNodes\n$Elements\n{mesh.Cells.Length}\n");
        foreach ((int i, Simplex t) in mesh.Cells.Index())
            file.Write($"{i + 1} 2 2 {t.Region + 1} {t.Region + 1} {t.A + 1} {t.B + 1} {t.C + 1}\n");
        file.Write("$EndElements\n");
    }

    // The format has no escapes.
    private static string Quotable(string name) =>
        string.Concat(name.Take(LongestName).Select(c => c == '"' ? '\'' : char.IsControl(c) ? ' ' : c));
}
