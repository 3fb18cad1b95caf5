using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Gmsh;
using EitCluster.Solids;

namespace EitCluster.SolidMeshing;

/// <summary>
/// Puts electrodes on a mesh that was made without them. The cells along each rim are halved until they are small
/// beside the electrode, and then split where the rim crosses their edges.
/// </summary>
internal static class Imprint
{
    /// <summary>The longest edge along a rim, over the electrode's diameter or lesser side.</summary>
    private const double RoundEdge = 0.45, StraightEdge = 0.7;

    /// <summary>A rim that passes a node within this share of an edge is taken to pass through it.</summary>
    private const double Snap = 0.02;

    /// <summary>
    /// It is curved to the very bits that a run's copy of it will be read with, so either resumes the run.
    /// </summary>
    public static Mesh On(Mesh mesh, ProjectedPatch[] patches)
    {
        Mesh imprinted = WithContacts(mesh, patches);
        if (imprinted.Curving is null)
            return imprinted;
        using var file = new MemoryStream();
        using (var text = new StreamWriter(file, leaveOpen: true))
            GmshWriter.WriteWhole(text, imprinted with { Contacts = [] }, [], []);
        return imprinted with
        {
            Curving =
            GmshReader.Read(file.ToArray(), "the mesh, cut along its electrodes").Mesh.Curving
        };
    }

    private static Mesh WithContacts(Mesh mesh, ProjectedPatch[] patches)
    {
        Mesh fine = Refined(mesh, patches), cut = Cut(fine, patches);
        if (!patches[0].Plate.IsRound)
            return cut;

        // A chord c leaves out c³/12r of a disk. A second cut, that much wider, gives the polygon the disk's area.
        ILookup<int, int> facets = cut.Contacts.ToLookup(contact => contact.Electrode, contact => contact.Facet);
        return Cut(fine, [.. patches.Select(Widened)]);

        ProjectedPatch Widened(ProjectedPatch patch, int k)
        {
            double radius = patch.Plate.HalfWidth;
            double missing = cut.Rim(facets[k]).Sum(edge => Math.Pow(cut.Length(edge), 3)) / (12 * radius);
            var wider = new Plate(2 * Math.Sqrt(radius * radius + missing / Math.PI));
            return new ProjectedPatch(patch.Body, new SurfacePoint(patch.Center, patch.Normal), wider);
        }
    }

    private static Mesh Refined(Mesh mesh, ProjectedPatch[] patches)
    {
        double wanted = patches[0].Plate.Narrowest * (patches[0].Plate.IsRound ? RoundEdge : StraightEdge);
        while (true)
        {
            HashSet<int> coarse =
            [
                .. from near in Near(mesh, patches)
                   where near.Width > wanted && near.Patch.Level(near.Middle.Place) > -0.7 * near.Width
                   select near.Facet / 4,
            ];
            if (coarse.Count == 0)
                return mesh;
            var refinement = new MeshRefinement(mesh);
            refinement.Bisect(cell => coarse.Contains(cell) ? 1 : 0);
            mesh = refinement.ToMesh();
        }
    }

    private static Mesh Cut(Mesh mesh, ProjectedPatch[] patches)
    {
        double size = patches[0].Plate.Narrowest;

        // One side of the rectangles at a time, so that their corners become nodes. An edge that two electrodes cross
        // takes two passes.
        for (int side = 0; side < patches[0].Borders.Length; side++)
        {
            for (int pass = 0; pass < 3 && Crossings(mesh, patches, side) is [_, ..] crossings; pass++)
            {
                var refinement = new MeshRefinement(mesh);
                foreach ((int from, int to, double fraction) in crossings)
                    refinement.Split(from, to, fraction);
                mesh = refinement.ToMesh();
            }
        }

        return mesh with
        {
            Contacts =
            [
                .. Near(mesh, patches)
                    .Where(near => near.Patch.Level(near.Middle.Place) < 0 && near.Patch.Faces(near.Middle)
                        && mesh.NodesOf(near.Facet).All(n => near.Patch.Level(mesh.Nodes[n]) < Snap * size))
                    .Select(near => new Contact(near.Facet, Array.IndexOf(patches, near.Patch)))
                    .DistinctBy(contact => contact.Facet)
                    .OrderBy(contact => (contact.Electrode, contact.Facet)),
            ],
        };
    }

    private static (int From, int To, double Fraction)[] Crossings(Mesh mesh, ProjectedPatch[] patches, int side)
    {
        Dictionary<Edge, (int, int, double)> found = [];
        foreach ((int facet, ProjectedPatch patch, _, _) in Near(mesh, patches))
        {
            ISurface border = patch.Borders[side];
            foreach ((int i, int j) in Edge.Pairs(3))
            {
                (int from, int to) = (mesh.NodeOf(facet, i), mesh.NodeOf(facet, j));
                bool IsInside(double t) =>
                    border.Level(mesh.OnFacet(facet, Share(1, t), Share(2, t))).Value < 0;
                double Share(int corner, double t) => corner == i ? 1 - t : corner == j ? t : 0;

                bool first = IsInside(Snap);
                if (first != IsInside(1 - Snap) && first == IsInside(0) && first != IsInside(1))
                    found.TryAdd(
                        Edge.Of(from, to), (from, to, Bisection.Boundary(t => IsInside(t) == first, Snap, 1 - Snap)));
            }
        }

        return [.. found.Values];
    }

    /// <summary>Each boundary facet with every electrode that may reach it, and its longest edge.</summary>
    private static IEnumerable<(int Facet, ProjectedPatch Patch, SurfacePoint Middle, double Width)> Near(
        Mesh mesh, ProjectedPatch[] patches)
    {
        var tree = new BoxTree(Array.ConvertAll(patches, patch => Box.Around(patch.Center, 1.5 * patch.Plate.Reach)));
        return from facet in mesh.BoundaryFacets()
               let width =
                   Edge.Pairs(3).Max(p => mesh.Length(Edge.Of(mesh.NodeOf(facet, p.I), mesh.NodeOf(facet, p.J))))
               let close = tree.Meeting(Box.Around(mesh.Nodes[mesh.NodeOf(facet, 0)], 1.5 * width))
               where close.Count > 0
               let middle = new SurfacePoint(
                   mesh.OnFacet(facet, 1 / 3.0, 1 / 3.0), mesh.Spread(facet) / mesh.Spread(facet).Length)
               from patch in close.Order().Select(k => patches[k])
               where patch.Level(middle.Place) < 0.7 * width && patch.Faces(middle with { Place = patch.Center })
               select (facet, patch, middle, width);
    }
}
