using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using EitCluster.Adaptivity;
using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Simplices;
using EitCluster.Storage;
using Serilog;

namespace EitCluster.Coordinator.Runs;

/// <summary>
/// A mesh that another processor, release or Gmsh might make differently, as it is kept beside its checkpoint. The file
/// is named for its checksum, so a new mesh never overwrites the one that a checkpoint names.
/// </summary>
internal sealed partial class MeshArchive
{
    private const int Format = 1;

    private readonly byte[] bytes;

    public MeshArchive(MeshChoice choice) : this(Encode(choice))
    {
    }

    private MeshArchive(byte[] bytes) =>
        (this.bytes, Name) = (bytes, $"mesh-{Convert.ToHexStringLower(SHA256.HashData(bytes), 0, 6)}.bin");

    public string Name { get; }

    private static ReadOnlySpan<byte> Magic => "EITMESH\n"u8;

    /// <summary>Null, with a warning, if the file is gone or damaged.</summary>
    public static MeshChoice? Read(string folder, string name)
    {
        string path = Path.Combine(folder, Path.GetFileName(name));
        if (File.Exists(path) && new MeshArchive(File.ReadAllBytes(path)) is var archive && archive.Name == name)
            return archive.Decode(path);
        Log.Warning("{Path} is missing or damaged, so the mesh is made again.", path);
        return null;
    }

    /// <summary>The names of the archives in a folder. A finished run leaves one at most.</summary>
    public static string[] In(string folder) =>
        [.. Directory.EnumerateFiles(folder).Select(path => Path.GetFileName(path))
            .Where(name => Names().IsMatch(name))];

    public void Write(string folder) => AtomicFile.Write(Path.Combine(folder, Name), stream => stream.Write(bytes));

    private static byte[] Encode(MeshChoice choice)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        void WriteAll<T>(T[] items) where T : struct
        {
            writer.Write(items.Length);
            writer.Write(MemoryMarshal.AsBytes(items.AsSpan()));
        }

        (Mesh mesh, int order, MeshError? error) = choice;
        writer.Write(Magic);
        writer.Write(Format);
        writer.Write(order);
        writer.Write(error?.Norm ?? -1);
        writer.Write(error?.ReferenceUnknowns ?? 0);
        writer.Write(error?.Limit ?? "");
        WriteAll(mesh.Nodes);
        WriteAll(mesh.Cells);
        WriteAll(mesh.Contacts);
        writer.Write(mesh.Curving?.Element.Order ?? 0);
        foreach (Point[]? bends in mesh.Curving?.Bends ?? [])
            WriteAll(bends ?? []);
        return stream.ToArray();
    }

    [GeneratedRegex("^mesh-[0-9a-f]{12}\\.bin$")]
    private static partial Regex Names();

    private MeshChoice Decode(string path)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes));
        T[] ReadAll<T>() where T : struct
        {
            var items = new T[reader.ReadInt32()];
            reader.ReadExactly(MemoryMarshal.AsBytes(items.AsSpan()));
            return items;
        }

        if (!reader.ReadBytes(Magic.Length).AsSpan().SequenceEqual(Magic) || reader.ReadInt32() != Format)
            throw new InputException(
                $"{path} is from a later release of EitCluster. Use that, or start over with --fresh.");
        (int order, double norm, int unknowns, string limit) =
            (reader.ReadInt32(), reader.ReadDouble(), reader.ReadInt32(), reader.ReadString());
        var mesh = new Mesh(ReadAll<Point>(), ReadAll<Simplex>()) { Contacts = ReadAll<Contact>() };
        if (reader.ReadInt32() is > 0 and int geometry)
        {
            Point[]?[] bends = [.. mesh.Cells.Select(_ => ReadAll<Point>() is [_, ..] offsets ? offsets : null)];
            mesh = mesh with { Curving = new Curving(LagrangeElement.Of(mesh.Dimension, geometry), bends) };
        }

        return new MeshChoice(mesh, order, norm < 0 ? null : new MeshError(norm, unknowns, limit == "" ? null : limit));
    }
}
