namespace EitCluster.Reading.Gmsh;

/// <summary>Format 2.2, in which each element carries one physical tag and is repeated for each further one.</summary>
internal sealed class Gmsh2Sections(GmshCursor cursor, GmshContents contents) : IGmshSections
{
    private readonly Dictionary<int, int[]> groups = new() { [0] = [] };

    public Action? ReaderOf(string section) => section switch
    {
        "$NODES" => () => ReadNodes(parametric: false),
        "$PARAMETRICNODES" => () => ReadNodes(parametric: true),
        "$ELEMENTS" => ReadElements,
        _ => null,
    };

    private void ReadNodes(bool parametric)
    {
        int count = cursor.TextInt();
        cursor.EndLine();
        contents.ExpectNodes(count);
        for (int left = cursor.Count(count); left > 0; left--)
        {
            contents.ReadNode(cursor.Int());
            if (!parametric)
                continue;
            (int dimension, _) = (cursor.Int(), cursor.Int());
            cursor.SkipReals(dimension is 1 or 2 ? dimension : 0);
        }
    }

    // A binary file gives the type and the number of tags once for a run of elements, and a text file for each.
    private void ReadElements()
    {
        int left = cursor.Count(cursor.TextInt());
        cursor.EndLine();
        Func<long> node = () => cursor.Int();
        for (int run = 0, type = 0, tags = 0; left > 0; left--, run--)
        {
            while (cursor.IsBinary && run == 0)
                (type, run, tags) = (cursor.Int(), cursor.Count(cursor.Int()), cursor.Count(cursor.Int()));
            int element = cursor.Int();
            if (!cursor.IsBinary)
                (type, tags) = (cursor.Int(), cursor.Count(cursor.Int()));
            int physical = tags > 0 ? IGmshSections.PhysicalTag(cursor) : 0;
            int entity = tags > 1 ? cursor.Int() : 0;
            for (int i = 2; i < tags; i++)
                cursor.Int();
            if (!groups.TryGetValue(physical, out int[]? group))
                group = groups[physical] = [physical];
            contents.ReadElement(element, type, entity, group, node);
        }
    }
}
