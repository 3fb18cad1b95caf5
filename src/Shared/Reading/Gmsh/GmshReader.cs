using System.Text;

namespace EitCluster.Reading.Gmsh;

/// <summary>
/// Reads a mesh of triangles or tetrahedra from Gmsh's formats 2.2 and 4.1, as text or binary, gzipped or not.
/// </summary>
internal static class GmshReader
{
    private const string SaveAgain = "Save the mesh in format 4.1 or 2.2: gmsh -format msh41.";

    public static GmshMesh Read(string path) => Read(DataFile.Read(path, file => Bytes(file, path)), path);

    public static GmshMesh Read(byte[] bytes, string path) => GmshMesh.Of(Contents(bytes, path), path);

    /// <summary>What the file lists, not yet checked to be a mesh.</summary>
    public static GmshContents Contents(byte[] bytes, string path)
    {
        // An editor may have saved a text file again as UTF-16 or UTF-32.
        if (bytes is [0xFF or 0xFE or 0, ..] or [_, 0, ..])
            bytes = Encoding.UTF8.GetBytes(DecodedText.Of(bytes, path).Text);
        var cursor = new GmshCursor(bytes, path);
        var contents = new GmshContents(cursor);
        IGmshSections sections = ReadFormat(cursor, contents);
        while (!cursor.AtEnd)
        {
            string section = cursor.Word();
            if (!section.StartsWith('$'))
                throw cursor.Damage($"a section such as $Nodes is expected, and \"{section}\" is not one.");
            cursor.EndLine();
            if (Is(section, "$PhysicalNames"))
                ReadNames(cursor, contents.Names, path);
            else if (sections.ReaderOf(section.ToUpperInvariant()) is { } read)
                read();
            else
                cursor.SkipTo(EndOf(section));
            Close(cursor, section);
        }

        return contents;
    }

    private static byte[] Bytes(Stream file, string path) => file.Length <= Limits.MeshFileBytes
        ? file.Head((int)file.Length)
        : throw new InputException($"{path}: the file is larger than the limit of {Limits.MeshFileBytes >> 20} MiB.");

    private static IGmshSections ReadFormat(GmshCursor cursor, GmshContents contents)
    {
        string first = cursor.AtEnd ? throw cursor.Fault($"the file is empty. {SaveAgain}") : cursor.Word();
        for (; Is(first, "$Comments"); first = cursor.Word())
        {
            cursor.SkipTo(EndOf(first));
            Close(cursor, first);
        }

        if (!Is(first, "$MeshFormat"))
        {
            throw cursor.Fault(Is(first, "$NOD")
                ? $"this is Gmsh's format 1. {SaveAgain}"
                : "this is not a Gmsh mesh, which starts with $MeshFormat. A .geo script must be meshed first, and "
                    + "another kind of mesh converted: gmsh -2 FILE -o FILE.msh, or -3 for a solid.");
        }

        (double version, bool binary, int sizeBytes) = (cursor.Real(), cursor.Int() != 0, cursor.Int());
        if (version is not ((>= 2 and <= 2.2) or 4.1))
            throw cursor.Fault($"this is Gmsh's format {version:0.0#}. {SaveAgain}");
        if (binary && !(sizeBytes == 8 || (sizeBytes == 4 && version == 4.1)))
            throw cursor.Damage($"binary numbers cannot take {sizeBytes} bytes.");
        if (binary)
            cursor.StartBinary(sizeBytes);
        Close(cursor, first);
        return version == 4.1 ? new Gmsh4Sections(cursor, contents) : new Gmsh2Sections(cursor, contents);
    }

    private static void ReadNames(GmshCursor cursor, Dictionary<(int, int), string> names, string path)
    {
        for (int left = cursor.Count(cursor.TextInt()); left > 0; left--)
        {
            (int dimension, int tag) = (cursor.TextInt(), cursor.TextInt());
            string name = DecodedText.Of(cursor.EndLine(), path).Text.Trim().Trim('"');
            if (name != "")
                names[(dimension, tag)] = name;
        }
    }

    private static void Close(GmshCursor cursor, string section)
    {
        if (cursor.Word() is var word && !Is(word, EndOf(section)))
            throw cursor.Damage($"{EndOf(section)} is expected after the items announced, and \"{word}\" is there.");
    }

    private static string EndOf(string section) => "$End" + section[1..];

    private static bool Is(string word, string keyword) => word.Equals(keyword, StringComparison.OrdinalIgnoreCase);
}
