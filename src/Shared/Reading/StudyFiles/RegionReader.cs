using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Gmsh;
using EitCluster.Reading.Toml;
using EitCluster.Shell;
using EitCluster.Solids;
using EitCluster.Studies;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads a domain that is the user's own mesh, and the group that each pixel and background names.</summary>
internal static class RegionReader
{
    public static GmshMesh Load(Setting file, Section domain) => domain.FirstOf(ShapeReader.Keys) is { } key
        ? throw key.Fault("does not go with mesh, which gives the domain's shape. Remove one of them.")
        : file.FromFile(file.Text(), GmshReader.Read);

    /// <summary>The domain, and the shapes of the pixels and then of the backgrounds.</summary>
    public static (Domain Domain, Shape[] Shapes) Read(
        GmshMesh own, Setting file, Section[] pixels, Section[] backgrounds)
    {
        (Mesh mesh, GmshGroups groups) = (own.Mesh, own.Regions);
        int[] twins = mesh.Twins(), boundary = [.. Enumerable.Range(0, twins.Length).Where(facet => twins[facet] < 0)];
        MarkPixels(mesh, pixels, groups, [.. boundary.SelectMany(mesh.NodesOf)]);
        foreach ((int k, Section background) in backgrounds.Index())
        {
            foreach (int cell in GroupOf(background, groups).Members)
                mesh.Cells[cell] = mesh.Cells[cell] with { Layer = k + 1 };
        }

        if (backgrounds.Length > 0)
            ExtendLayers(mesh, twins, pixels);
        Dictionary<int, Shape> regions = Parts(mesh, twins, cell => cell.Region - 1);
        Dictionary<int, Shape> layers = backgrounds.Length > 0 ? Parts(mesh, twins, cell => cell.Layer - 1) : [];
        Shape[] shapes =
        [
            .. pixels.Select((pixel, q) => regions.GetValueOrDefault(q)
                ?? throw pixel.Fault("nothing is left of it once the pixels inside it are cut out. Remove it.")),
            .. backgrounds.Select((background, k) => layers.GetValueOrDefault(k)
                ?? throw background.Fault(
                    "later backgrounds lie on top of all of it. Put it after them, or remove it.")),
        ];

        Shape whole = Parts(mesh, twins, _ => 0)[0];
        if (Hole(mesh, whole, boundary) is { } hole)
        {
            file.Owner!.File.Warn(file, $"has a hole at {hole.ToString(mesh.Dimension)}, which is taken as a perfect "
                + $"insulator. If a {groups.Noun} is missing there, put it in a Physical {groups.Keyword} and save the "
                + "mesh again.");
        }

        return (new Domain(whole is MultiPolygon { Parts: [var only] } ? only : whole, Mesh: mesh), shapes);
    }

    /// <summary>The group with this name, in any letter case, or with this number.</summary>
    public static GmshGroup Named(Setting region, GmshGroups groups)
    {
        string name = region.Text();
        int? tag = !region.IsText ? region.Count(1, int.MaxValue) : int.TryParse(name, out int number) ? number : null;
        GmshGroup[] Called(StringComparison comparison) =>
            Array.FindAll(groups.All, group => region.IsText && group.Name.Equals(name, comparison));
        GmshGroup[][] guesses =
        [
            Called(StringComparison.Ordinal), Called(StringComparison.OrdinalIgnoreCase),
            Array.FindAll(groups.All, group => group.Tag == tag),
        ];
        string[] names = Array.ConvertAll(groups.All, group => group.Name);
        string known = names.Length > 0 ? $": {string.Join(", ", names).Shortened()}" : "";
        return Array.Find(guesses, found => found.Length > 0) switch
        {
            [var group] => group,
            null when groups.ArePhysical => throw region.Fault(
                $"{region.Typed} is not a physical {groups.Noun} of the mesh. {Spelling.Advice(name, names)}"),
            null => throw region.Fault($"{region.Typed} is not in the mesh, which has no physical {groups.Noun}s. "
                + $"Give the number of an elementary one{known}. Or give it a Physical {groups.Keyword} in Gmsh, "
                + "and save without Mesh.SaveAll, which drops them from format 2.2."),
            var several => throw region.Fault($"{region.Typed} fits the physical {groups.Noun}s {several[0].Tag} and "
                + $"{several[1].Tag}. Give the number of one."),
        };
    }

    private static GmshGroup GroupOf(Section part, GmshGroups groups) => part.FirstOf(ShapeReader.Keys) is { } key
        ? throw key.Fault($"does not go with the domain's own mesh. Name a physical {groups.Noun} with region.")
        : Named(part.Required("region", $"\"{groups.All[^1].Name.Shortened()}\""), groups);

    /// <summary>The larger go first, so that one inside another finds all its cells in the same region.</summary>
    private static void MarkPixels(Mesh mesh, Section[] pixels, GmshGroups groups, HashSet<int> boundary)
    {
        int[][] members = [.. pixels.Select(pixel => GroupOf(pixel, groups).Members.Distinct().ToArray())];
        foreach (int q in Enumerable.Range(0, pixels.Length).OrderByDescending(q => members[q].Length))
        {
            if (members[q].Length == mesh.Cells.Length)
            {
                throw pixels[q]["region"]!.Fault(
                    $"{pixels[q]["region"]!.Typed} is the whole mesh, and a pixel must lie "
                    + $"strictly inside. Give the pixel a Physical {groups.Keyword} of its own, and the rest another.");
            }

            Simplex first = mesh.Cells[members[q][0]];
            foreach (int t in members[q])
            {
                Simplex cell = mesh.Cells[t];
                if (cell.Region != first.Region
                    || (cell.Region > 0 && members[cell.Region - 1].Length == members[q].Length))
                {
                    Simplex shared =
                        new[] { first, cell }.Where(c => c.Region > 0).MinBy(c => members[c.Region - 1].Length);
                    Section other = pixels[shared.Region - 1];
                    throw pixels[q].Fault($"it overlaps {other.Subject} of line {other.Line} near "
                        + $"{mesh.Centroid(shared).ToString(mesh.Dimension)}. Pixels may touch, or one may lie wholly "
                        + "inside a larger one.");
                }

                for (int corner = 0; corner < cell.Corners; corner++)
                {
                    if (boundary.Contains(cell[corner]))
                    {
                        string near = mesh.Nodes[cell[corner]].ToString(mesh.Dimension);
                        throw pixels[q].Fault(
                            $"it touches the mesh's boundary near {near}, and "
                            + $"must lie strictly inside. If the background is missing, put it in a "
                            + $"Physical {groups.Keyword} "
                            + "too: Gmsh saves no other.");
                    }
                }

                mesh.Cells[t] = cell with { Region = q + 1 };
            }
        }
    }

    /// <summary>
    /// Groups seldom overlap, so a lung's leaves out the lesion in it. Pixels that one background wholly surrounds are
    /// taken to lie on it.
    /// </summary>
    private static void ExtendLayers(Mesh mesh, int[] twins, Section[] pixels)
    {
        bool[] seen = new bool[mesh.Cells.Length];
        bool IsBare(int cell) => mesh.Cells[cell] is { Region: > 0, Layer: 0 };
        HashSet<int> placed = [.. mesh.Cells.Where(cell => cell.Layer > 0).Select(cell => cell.Region)];
        foreach (int start in Enumerable.Range(0, seen.Length).Where(cell => !seen[cell] && IsBare(cell)))
        {
            (List<int> island, HashSet<int> around, seen[start]) = ([start], [], true);
            for (int i = 0; i < island.Count; i++)
            {
                foreach (int twin in twins.AsSpan(mesh.Corners * island[i], mesh.Corners))
                {
                    int next = twin / mesh.Corners;
                    if (!IsBare(next))
                        around.Add(mesh.Cells[next].Layer);
                    else if (!seen[next])
                        island.Add(next);
                    seen[next] = true;
                }
            }

            if (around.Count == 1)
            {
                island.ForEach(cell => mesh.Cells[cell] = mesh.Cells[cell] with { Layer = around.First() });
            }
            else if (placed.Add(mesh.Cells[start].Region)
                && pixels[mesh.Cells[start].Region - 1]["region"] is { } region)
            {
                region.Owner!.File.Warn(region, "borders on a known background but is in none, so the domain's own "
                    + "conductivity is taken to lie under it. To change that, add it to that "
                    + "background's physical group.");
            }
        }
    }

    private static Dictionary<int, Shape> Parts(Mesh mesh, int[] twins, Func<Simplex, int> partOf) =>
        mesh.Dimension == 3 ? MeshSolid.Parts(mesh, twins, partOf)
            : (mesh with { Cells = Array.ConvertAll(mesh.Cells, cell => cell with { Region = partOf(cell) + 1 }) })
                .Outlines().Index().Skip(1).Where(part => part.Item.Parts.Length > 0)
                .ToDictionary(part => part.Index - 1, part => (Shape)part.Item);

    private static Point? Hole(Mesh mesh, Shape whole, int[] boundary) => whole is MultiPolygon outline
        ? Array.Find(outline.Parts, rim => rim.SignedArea < 0)?.Centroid
        : boundary.Except(mesh.OuterFacets()).Select(facet => (Point?)mesh.Nodes[mesh.NodeOf(facet, 0)])
            .FirstOrDefault();
}
