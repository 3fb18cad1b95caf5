using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Gmsh;
using EitCluster.Solids;

namespace EitCluster.SolidMeshing;

/// <summary>
/// Gmsh's straight mesh of a body, with each of its numbered surfaces and volumes recognised by where it lies. That
/// holds for every version of Gmsh, whereas the numbers that it gives to fragments do not.
/// </summary>
internal sealed class Fragments
{
    // OpenCASCADE's lines of intersection are splines, which stray from the surfaces by less than this.
    private const double OnSurface = 2e-5;

    private readonly SolidBody body;
    private readonly int[] volumes;

    public Fragments(SolidBody body, GmshContents contents)
    {
        this.body = body;
        if (contents.Elements[3] is not { Count: > 0 } tetrahedra)
            throw new GmshFailedException("It made no tetrahedra.");
        long[] tags = tetrahedra.CornerTags();
        int[] Nodes(GmshElements elements, int i) => [.. elements.CornersOf(i).ToArray().Select(Node)];
        int Node(long tag) => Array.BinarySearch(tags, tag) is >= 0 and int node ? node
            : throw new GmshFailedException("It left a part of the body empty.");

        var mesh = new Mesh(
            Array.ConvertAll(tags, tag => contents.Nodes[tag]),
            [.. Enumerable.Range(0, tetrahedra.Count).Select(i => Nodes(tetrahedra, i))
                .Select(n => new Simplex(n[0], n[1], n[2], n[3]))]);
        if (Array.FindIndex(mesh.Cells, cell => !(mesh.Measure(cell) > 0)) is >= 0 and int flat)
            throw new GmshFailedException($"It made a flat cell near {Place(mesh.Centroid(mesh.Cells[flat]))}.");
        volumes = [.. Enumerable.Range(0, tetrahedra.Count).Select(i => tetrahedra[i].Entity)];

        GmshElements triangles = contents.Elements[2];
        Dictionary<FacetKey, int> boundary = mesh.BoundaryFacets().ToDictionary(facet => FacetKey.Of(mesh, facet));
        List<Contact> contacts = [];
        foreach (var entity in Enumerable.Range(0, triangles.Count).GroupBy(i => triangles[i].Entity))
        {
            int[][] own = [.. entity.Select(i => Nodes(triangles, i))];
            Face face = FaceUnder(mesh.Nodes, own);
            Pieces.AddRange(own.Select(triangle => new SurfacePiece(triangle, face)));
            if (boundary.ContainsKey(FacetKey.Of(own[0])) && PatchOver(mesh.Nodes, own, face) is >= 0 and int patch)
                contacts.AddRange(own.Select(triangle => new Contact(boundary[FacetKey.Of(triangle)], patch)));
        }

        Straight = mesh with { Contacts = [.. contacts.OrderBy(c => c.Electrode).ThenBy(c => c.Facet)] };
        foreach ((int k, Patch patch) in body.Patches.Index())
            AddRim(patch, [.. contacts.Where(contact => contact.Electrode == k).Select(contact => contact.Facet)], k);
    }

    /// <summary>It has its contacts, but no regions or layers yet.</summary>
    public Mesh Straight { get; }

    public List<SurfacePiece> Pieces { get; } = [];

    /// <summary>
    /// Gives the cells their regions and layers, and checks every solid's volume against its formula.
    /// </summary>
    public Mesh Labelled(Mesh curved)
    {
        int[] all = [.. Enumerable.Range(0, volumes.Length)];
        double[] sizes = Dedicated.Map<int, double>(all, () => cell => curved.Mass(cell).Measure);
        var parts = all.GroupBy(cell => volumes[cell]).ToDictionary(part => part.Key, part => (
            Inside: curved.At(part.MaxBy(cell => sizes[cell]), new Point(0.25, 0.25, 0.25)),
            Volume: part.Sum(cell => sizes[cell])));
        foreach (Primitive solid in body.Pixels.Prepend(body.Domain))
        {
            double meshed =
                parts.Values.Where(p => solid == body.Domain || solid.Contains(p.Inside)).Sum(p => p.Volume);
            if (!(Math.Abs(meshed / solid.Measure - 1) < 1e-5 + 8 * Solid.Tolerance / solid.Thickness))
            {
                throw new GmshFailedException($"Its mesh of the shape at {Place(solid.Centroid)} has "
                    + $"{meshed / solid.Measure:0.0000} times the volume that it should.");
            }
        }

        var regions = parts.ToDictionary(part => part.Key, part => body.RegionAt(part.Value.Inside));
        var layers = parts.ToDictionary(part => part.Key, part => body.LayerAt(part.Value.Inside));
        Simplex Label(Simplex cell, int i) => cell with { Region = regions[volumes[i]], Layer = layers[volumes[i]] };
        return curved with { Cells = [.. curved.Cells.Select(Label)] };
    }

    private static Point Middle(Point[] nodes, int[] t) => (nodes[t[0]] + nodes[t[1]] + nodes[t[2]]) / 3;

    /// <summary>The shortest step onto the surface, to first order.</summary>
    private static Point Step(ISurface surface, Point point) =>
        surface.Level(point) is var (value, gradient) ? -value / gradient.LengthSquared * gradient : default;

    private string Place(Point point) => body.Frame.Global(point).ToString(3);

    /// <summary>
    /// A flat disk may have all its nodes on a sphere as well, so the triangles' middles decide a tie.
    /// </summary>
    private Face FaceUnder(Point[] nodes, int[][] triangles)
    {
        double Stray(Face face) => triangles.SelectMany(t => t).Max(node => Step(face, nodes[node]).Length);
        double Sag(Face face) => triangles.Max(triangle => Step(face, Middle(nodes, triangle)).Length);
        Point first = nodes[triangles[0][0]];
        return body.FacesNear(first, OnSurface).Where(face => Stray(face) < OnSurface)
            .MinBy(face => Stray(face) + 1e-3 * Sag(face))
            ?? throw new GmshFailedException($"It made a surface near {Place(first)} that no shape has.");
    }

    /// <summary>The electrode over most of the triangles; −1 if there is none.</summary>
    private int PatchOver(Point[] nodes, int[][] triangles, Face face) => body.Patches.Length == 0 ? -1 : triangles
        .Where((_, i) => i % (1 + triangles.Length / 15) == 0)
        .Select(triangle => Enumerable.Range(0, 5).Aggregate(Middle(nodes, triangle), (p, _) => p + Step(face, p)))
        .CountBy(point => Array.FindIndex(body.Patches, patch => patch.Covers(point)))
        .MaxBy(votes => votes.Value).Key;

    private void AddRim(Patch patch, int[] facets, int number)
    {
        if (facets.Length == 0)
            throw new GmshFailedException($"It lost electrode {number + 1}, at {Place(patch.Center)}.");
        foreach ((int low, int high) in Straight.Rim(facets))
        {
            (Point from, Point to) = (Straight.Nodes[low], Straight.Nodes[high]);
            if (Math.Max(patch.Level(from), patch.Level(to)) > OnSurface && patch is not WallPatch { IsBelt: true })
                throw new GmshFailedException($"It missed the rim of electrode {number + 1}, near {Place(from)}.");
            Pieces.AddRange(patch.Borders
                .Where(border => Math.Max(Step(border, from).Length, Step(border, to).Length) < OnSurface)
                .Select(border => new SurfacePiece([low, high], border)));
        }
    }
}
