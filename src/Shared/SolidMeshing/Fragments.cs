using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Gmsh;
using EitCluster.Solids;
using static EitCluster.SolidMeshing.Mending;

namespace EitCluster.SolidMeshing;

/// <summary>
/// Gmsh's straight mesh of a body, with each of its numbered surfaces and volumes recognised by where it lies. That
/// holds for every version of Gmsh, whereas the numbers that it gives to fragments do not.
/// </summary>
internal sealed class Fragments
{
    // OpenCASCADE's lines of intersection are splines, which stray from the surfaces by less than this.
    private const double OnSurface = 2e-5;

    /// <summary>The share by which a solid's volume in the mesh may be wrong.</summary>
    private const double VolumeError = 1e-4;

    private readonly SolidBody body;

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
                .Select((n, i) => new Simplex(n[0], n[1], n[2], n[3], Region: tetrahedra[i].Entity))]);
        if (Array.FindIndex(mesh.Cells, cell => !(mesh.Measure(cell) > 0)) is >= 0 and int flat)
            throw new GmshFailedException($"It made a flat cell near {Place(mesh.Centroid(mesh.Cells[flat]))}.");

        GmshElements triangles = contents.Elements[2];
        Dictionary<FacetKey, int> boundary = mesh.BoundaryFacets().ToDictionary(facet => FacetKey.Of(mesh, facet));
        CheckJoined(mesh, boundary.Values);
        List<Contact> contacts = [];
        foreach (var entity in Enumerable.Range(0, triangles.Count).GroupBy(i => triangles[i].Entity))
        {
            int[][] own = [.. entity.Select(i => Nodes(triangles, i))];
            Face face = FaceUnder(mesh.Nodes, own);
            Pieces.AddRange(own.Select(triangle => new SurfacePiece(triangle, face)));
            if (boundary.ContainsKey(FacetKey.Of(own[0])) && PatchOver(mesh.Nodes, own, face) is >= 0 and int patch)
                contacts.AddRange(own.Select(triangle => new Contact(boundary[FacetKey.Of(triangle)], patch)));
        }

        foreach ((int k, Patch patch) in body.Patches.Index())
            AddRim(mesh, patch, [.. contacts.Where(c => c.Electrode == k).Select(c => c.Facet)], k);

        Mesh mended = Mending.Of(mesh, Pieces);
        boundary = mended.BoundaryFacets().ToDictionary(facet => FacetKey.Of(mended, facet));
        Straight = mended with
        {
            Contacts =
            [
                .. contacts.Select(contact => contact with { Facet = boundary[FacetKey.Of(mesh, contact.Facet)] })
                    .OrderBy(contact => (contact.Electrode, contact.Facet)),
            ],
        };
    }

    /// <summary>It has its contacts. So far a cell's region is Gmsh's number for its fragment.</summary>
    public Mesh Straight { get; }

    public List<SurfacePiece> Pieces { get; } = [];

    /// <summary>
    /// Gives the cells their regions and layers, and checks every solid's volume against its formula.
    /// </summary>
    public Mesh Labelled(Mesh curved)
    {
        int[] all = [.. Enumerable.Range(0, curved.Cells.Length)];
        double[] sizes = Dedicated.Map<int, double>(all, () => cell => curved.Mass(cell).Measure);
        var parts = all.GroupBy(cell => curved.Cells[cell].Region).ToDictionary(part => part.Key, part => (
            Inside: curved.At(part.MaxBy(cell => sizes[cell]), new Point(0.25, 0.25, 0.25)),
            Volume: part.Sum(cell => sizes[cell])));
        foreach (Primitive solid in body.Pixels.Prepend(body.Domain))
        {
            double meshed =
                parts.Values.Where(p => solid == body.Domain || solid.Contains(p.Inside)).Sum(p => p.Volume);
            if (!(Math.Abs(meshed / solid.Measure - 1) < VolumeError + 8 * Solid.Tolerance / solid.Thickness))
            {
                throw new GmshFailedException($"Its mesh of the shape at {Place(solid.Centroid)} has "
                    + $"{meshed / solid.Measure:0.00000} times the volume that it should.");
            }
        }

        var regions = parts.ToDictionary(part => part.Key, part => body.RegionAt(part.Value.Inside));
        var layers = parts.ToDictionary(part => part.Key, part => body.LayerAt(part.Value.Inside));
        Simplex Label(Simplex cell) => cell with { Region = regions[cell.Region], Layer = layers[cell.Region] };
        return curved with { Cells = [.. curved.Cells.Select(Label)] };
    }

    /// <summary>The nodes at which two faces are tangent.</summary>
    public HashSet<int> Cusps() =>
    [
        .. from piece in Pieces
           from node in piece.Nodes
           group piece.Surface by node into surfaces
           let normals = surfaces.Distinct().Select(s => s.Level(Straight.Nodes[surfaces.Key]).Gradient).ToArray()
           where normals.Index().Any(a => normals[..a.Index].Any(b => AreParallel(a.Item, b)))
           select surfaces.Key,
    ];

    /// <summary>
    /// Whether leaving these pieces flat would move less than a share of any solid's volume, and pass its check.
    /// </summary>
    public bool IsNegligible(IEnumerable<SurfacePiece> pieces, double share) => pieces
        .Where(piece => piece.Nodes.Length == 3)
        .GroupBy(piece => body.Faces.First(owned => ReferenceEquals(owned.Face, piece.Surface)).Owner)
        .All(solid => solid.Sum(Sliver) < Math.Min(share, VolumeError) / 2 * solid.Key.Measure);

    private static bool AreParallel(Point a, Point b) => Math.Abs(a.Dot(b)) > 0.999 * a.Length * b.Length;

    /// <summary>The volume between a triangle and its surface: that of a paraboloid's cap, at most.</summary>
    private double Sliver(SurfacePiece piece)
    {
        Point[] corners = Array.ConvertAll(piece.Nodes, node => Straight.Nodes[node]);
        return new Triangle(corners[0], corners[1], corners[2]).Normal.Length * 3 / 8
            * Step(piece.Surface, Middle(Straight.Nodes, piece.Nodes)).Length;
    }

    private static Point Middle(Point[] nodes, int[] t) => (nodes[t[0]] + nodes[t[1]] + nodes[t[2]]) / 3;

    /// <summary>
    /// Fragments that OpenCASCADE fails to join would leave an insulating crack, and the right volumes.
    /// </summary>
    private void CheckJoined(Mesh mesh, IEnumerable<int> boundary)
    {
        foreach (Point node in boundary.SelectMany(mesh.NodesOf).Distinct().Select(node => mesh.Nodes[node]))
        {
            if (body.Domain.DistanceToOutline(node) > OnSurface)
                throw new GmshFailedException($"It left a crack in the body near {Place(node)}.");
        }

        if (Conformity.FindFault(mesh) is not null)
            throw new GmshFailedException("Its cells do not fit together.");
    }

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

    private void AddRim(Mesh mesh, Patch patch, int[] facets, int number)
    {
        if (facets.Length == 0)
            throw new GmshFailedException($"It lost electrode {number + 1}, at {Place(patch.Center)}.");
        foreach ((int low, int high) in mesh.Rim(facets))
        {
            (Point from, Point to) = (mesh.Nodes[low], mesh.Nodes[high]);
            if (Math.Max(patch.Level(from), patch.Level(to)) > OnSurface && patch is not WallPatch { IsBelt: true })
                throw new GmshFailedException($"It missed the rim of electrode {number + 1}, near {Place(from)}.");
            Pieces.AddRange(patch.Borders
                .Where(border => Math.Max(Step(border, from).Length, Step(border, to).Length) < OnSurface)
                .Select(border => new SurfacePiece([low, high], border)));
        }
    }
}
