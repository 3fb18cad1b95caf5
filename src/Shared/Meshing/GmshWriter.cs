using EitCluster.Geometry;
using EitCluster.Simplices;

namespace EitCluster.Meshing;

/// <summary>Writes Gmsh's format 2.2 as text. Nodes count from 1, and region r has the physical tag r + 1.</summary>
internal static class GmshWriter
{
    // Gmsh reads no longer name.
    private const int LongestName = 127;

    /// <summary>The straight cells, each once, in its region.</summary>
    public static void Write(TextWriter file, Mesh mesh, IReadOnlyList<string> pixelNames) => WriteWhole(
        file,
        new Mesh(mesh.Nodes, Array.ConvertAll(mesh.Cells, cell => cell with { Layer = 0 })),
        pixelNames,
        []);

    /// <summary>
    /// All that a mesh holds, in elements of its curving's order. The known backgrounds' tags follow the pixels', and
    /// their cells are listed a second time. The facets under electrode k have the tag k, counted from 1.
    /// </summary>
    public static void WriteWhole(
        TextWriter file, Mesh mesh, IReadOnlyList<string> pixelNames, IReadOnlyList<string> backgroundNames)
    {
        (int d, int order) = (mesh.Dimension, mesh.Curving?.Element.Order ?? 1);
        string[] names = ["background", .. pixelNames, .. backgroundNames];
        int electrodes = mesh.Contacts.Select(contact => contact.Electrode + 1).DefaultIfEmpty().Max();
        file.Write($"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n{names.Length + electrodes}\n");
        for (int k = 1; k <= electrodes; k++)
            file.Write($"{d - 1} {k} \"electrode {k}\"\n");
        foreach ((int i, string name) in names.Index())
            file.Write($"{d} {i + 1} \"{Quotable(name)}\"\n");

        (List<Point> nodes, int[] numbers) = Lattice(mesh, order);
        file.Write($"$EndPhysicalNames\n$Nodes\n{nodes.Count}\n");
        foreach ((int i, Point node) in nodes.Index())
            file.Write($"{i + 1} {node.X:R} {node.Y:R} {node.Z:R}\n");

        (GmshSimplex cells, GmshSimplex facets) = (GmshSimplex.Of(d, order), GmshSimplex.Of(d - 1, order));
        int count = mesh.Cells.Length + mesh.Cells.Count(cell => cell.Layer > 0) + mesh.Contacts.Length, written = 0;
        void Element(GmshSimplex kind, int physical, int entity, int cell, IEnumerable<int> places) => file.Write(
            $"{++written} {kind.Type} 2 {physical} {entity} "
            + $"{string.Join(' ', places.Select(i => numbers[cell * cells.Lattice.Length + i] + 1))}\n");

        file.Write($"$EndNodes\n$Elements\n{count}\n");
        int[] all = [.. Enumerable.Range(0, cells.Lattice.Length)];
        foreach ((int t, Simplex cell) in mesh.Cells.Index())
        {
            int entity = cell.Region + 1 + cell.Layer * (pixelNames.Count + 1);
            Element(cells, cell.Region + 1, entity, t, all);
            if (cell.Layer > 0)
                Element(cells, pixelNames.Count + 1 + cell.Layer, entity, t, all);
        }

        int[][] sides = [.. Enumerable.Range(0, d + 1).Select(k => PlacesOfFacet(cells, facets, k))];
        foreach ((int facet, int electrode) in mesh.Contacts)
            Element(facets, electrode + 1, electrode + 1, facet / (d + 1), sides[facet % (d + 1)]);
        file.Write("$EndElements\n");
    }

    /// <summary>The nodes, corners first, and each cell's in Gmsh's order.</summary>
    private static (List<Point> Nodes, int[] Numbers) Lattice(Mesh mesh, int order)
    {
        (var element, var kind) = (LagrangeElement.Of(mesh.Dimension, order), GmshSimplex.Of(mesh.Dimension, order));
        int[] places = kind.Places([.. Enumerable.Range(0, mesh.Corners)]);
        int[] numbers = new int[mesh.Cells.Length * element.Count];
        List<Point> nodes = [.. mesh.Nodes];
        Dictionary<(long, long, long, long), int> known = [];
        long[] key = new long[4];
        foreach ((int t, Simplex cell) in mesh.Cells.Index())
        {
            foreach ((int i, int[] steps) in element.Lattice.Index())
            {
                ref int number = ref numbers[t * element.Count + places[i]];
                if (i < mesh.Corners)
                {
                    number = cell[i];
                    continue;
                }

                for (int k = 0; k < 4; k++)
                    key[k] = k < steps.Length && steps[k] > 0 ? (long)cell[k] << 8 | (uint)steps[k] : 0;
                Array.Sort(key);
                if (known.TryGetValue((key[0], key[1], key[2], key[3]), out number))
                    continue;
                number = known[(key[0], key[1], key[2], key[3])] = nodes.Count;
                nodes.Add(GmshSimplex.Straight(mesh.Nodes, cell, steps) + (mesh.Curving!.Bends[t]?[i] ?? default));
            }
        }

        return (nodes, numbers);
    }

    private static int[] PlacesOfFacet(GmshSimplex cell, GmshSimplex facet, int first) => Array.ConvertAll(
        facet.Lattice,
        steps => Array.FindIndex(
            cell.Lattice, own => steps.Index().All(s => own[(first + s.Index) % own.Length] == s.Item)));

    // The format has no escapes.
    private static string Quotable(string name) =>
        string.Concat(name.Take(LongestName).Select(c => c == '"' ? '\'' : char.IsControl(c) ? ' ' : c));
}
