using EitCluster.Meshing;

namespace EitCluster.Reading.Gmsh;

/// <summary>A physical group, or an elementary entity. One that the file gives no name is known by its tag.</summary>
/// <param name="Members">Cells; or, a dimension lower, facets, with −1 for any that is not on the boundary.</param>
internal sealed record GmshGroup(int Tag, string Name, IReadOnlyList<int> Members);

/// <summary>The groups of one dimension, which can overlap.</summary>
/// <param name="ArePhysical">If a file has no physical groups, its elementary entities serve.</param>
internal sealed record GmshGroups(GmshGroup[] All, int Dimension, bool ArePhysical)
{
    /// <summary>Gmsh's word for one, in its scripts.</summary>
    public string Keyword => Dimension switch { 1 => "Curve", 2 => "Surface", _ => "Volume" };

    public string Noun => Keyword.ToLowerInvariant();
}

/// <summary>A user's mesh, all background so far, and the groups that a study may name.</summary>
/// <param name="Borders">The groups of facets, which may be electrodes.</param>
internal sealed record GmshMesh(Mesh Mesh, GmshGroups Regions, Lazy<GmshGroups> Borders)
{
    public static GmshMesh Of(GmshContents contents, string path)
    {
        var cells = new GmshCells(contents, path);
        Mesh mesh = cells.Mesh;
        if (Conformity.FindFault(mesh, cells.Tags) is { } fault)
            throw new InputException($"{path}: {fault}");
        return new GmshMesh(mesh, Groups(mesh.Dimension, cells.CellOf), new Lazy<GmshGroups>(Borders));

        GmshGroups Borders()
        {
            Dictionary<FacetKey, int> boundary = mesh.BoundaryFacets().ToDictionary(f => FacetKey.Of(mesh, f));
            GmshElements facets = contents.Elements[mesh.Dimension - 1];
            return Groups(mesh.Dimension - 1, i => boundary.GetValueOrDefault(
                FacetKey.Of(Array.ConvertAll(facets.CornersOf(i).ToArray(), cells.NodeOf)), -1));
        }

        GmshGroups Groups(int dimension, Func<int, int> memberOf)
        {
            GmshElements elements = contents.Elements[dimension];
            long memberships = Enumerable.Range(0, elements.Count).Sum(i => (long)elements[i].Groups.Length);
            if (memberships > Limits.MeshTriangles)
                throw new InputException(
                    $"{path}: the physical groups' elements add up past the limit of {Limits.MeshTriangles:N0}.");
            Dictionary<int, List<int>> members = [];
            for (int i = 0; i < elements.Count; i++)
            {
                foreach (int tag in memberships > 0 ? elements[i].Groups : (ReadOnlySpan<int>)[elements[i].Entity])
                    (members.TryGetValue(tag, out List<int>? list) ? list : members[tag] = []).Add(memberOf(i));
            }

            string NameOf(int tag) =>
                (memberships > 0 ? contents.Names.GetValueOrDefault((dimension, tag)) : null) ?? $"{tag}";
            GmshGroup[] all =
                [.. members.OrderBy(m => m.Key).Select(m => new GmshGroup(m.Key, NameOf(m.Key), m.Value))];
            return new GmshGroups(all, dimension, ArePhysical: memberships > 0);
        }
    }
}
