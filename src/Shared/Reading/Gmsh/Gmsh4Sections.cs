namespace EitCluster.Reading.Gmsh;

/// <summary>Format 4.1: nodes and elements come in blocks, one per entity, and entities carry the tags.</summary>
internal sealed class Gmsh4Sections(GmshCursor cursor, GmshContents contents) : IGmshSections
{
    private readonly Dictionary<(int Dimension, int Entity), int[]> groupsOf = [];

    public Action? ReaderOf(string section) => section switch
    {
        "$ENTITIES" => () => ReadEntities(partitioned: false),
        "$PARTITIONEDENTITIES" => ReadPartitions,
        "$NODES" => ReadNodes,
        "$ELEMENTS" => ReadElements,
        _ => null,
    };

    private int Count() => cursor.Count(cursor.Size());

    private int[] List(Func<GmshCursor, int> item) => [.. Enumerable.Range(0, Count()).Select(_ => item(cursor))];

    private void ReadPartitions()
    {
        cursor.Size();
        for (int ghosts = Count(); ghosts > 0; ghosts--)
            _ = (cursor.Int(), cursor.Int());
        ReadEntities(partitioned: true);
    }

    private void ReadEntities(bool partitioned)
    {
        int[] counts = [Count(), Count(), Count(), Count()];
        for (int dimension = 0; dimension < counts.Length; dimension++)
        {
            for (int left = counts[dimension]; left > 0; left--)
            {
                // A partition names its parent entity and its parts. Then come a point's place or a bounding box.
                int entity = cursor.Int();
                if (partitioned)
                    _ = (cursor.Int(), cursor.Int(), List(c => c.Int()));
                cursor.SkipReals(dimension == 0 ? 3 : 6);
                groupsOf[(dimension, entity)] = List(IGmshSections.PhysicalTag);
                if (dimension > 0)
                    List(c => c.Int());
            }
        }
    }

    private void ReadNodes()
    {
        (int blocks, long total, _, _) = (Count(), cursor.Size(), cursor.Size(), cursor.Size());
        contents.ExpectNodes(total);
        for (; blocks > 0; blocks--)
        {
            (int dimension, _, bool parametric, int count) = (cursor.Int(), cursor.Int(), cursor.Int() != 0, Count());
            contents.ExpectNodes(count);
            foreach (long tag in Enumerable.Range(0, count).Select(_ => cursor.Size()).ToArray())
            {
                contents.ReadNode(tag);
                cursor.SkipReals(parametric ? dimension : 0);
            }
        }
    }

    private void ReadElements()
    {
        (int blocks, _, _, _) = (Count(), cursor.Size(), cursor.Size(), cursor.Size());
        for (Func<long> node = cursor.Size; blocks > 0; blocks--)
        {
            (int dimension, int entity, int type, int count) = (cursor.Int(), cursor.Int(), cursor.Int(), Count());
            for (int[] groups = groupsOf.GetValueOrDefault((dimension, entity), []); count > 0; count--)
                contents.ReadElement(cursor.Size(), type, entity, groups, node);
        }
    }
}
