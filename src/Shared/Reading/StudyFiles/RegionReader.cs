using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Gmsh;
using EitCluster.Reading.Toml;
using EitCluster.Shell;
using EitCluster.Studies;

namespace EitCluster.Reading.StudyFiles;

/// <summary>Reads a domain that is the user's own mesh, and the physical surface that each pixel names.</summary>
internal static class RegionReader
{
    public static (Domain Domain, Shape[] Shapes) Read(Setting file, Section domain, Section[] pixels)
    {
        if (domain.FirstOf(ShapeReader.Keys) is { } key)
            throw key.Fault("does not go with mesh, which gives the domain's shape. Remove one of them.");
        (Mesh mesh, PhysicalSurface[] surfaces) = file.FromFile(file.Text(), GmshReader.Read);

        Polygon[] rims = mesh.Outlines()[0].Parts;
        HashSet<Point> boundary = [.. rims.SelectMany(rim => rim.Vertices)];
        foreach ((int q, Section pixel) in pixels.Index())
        {
            foreach (int t in SurfaceOf(pixel, surfaces).Triangles)
            {
                ref Simplex triangle = ref mesh.Cells[t];
                if (triangle.Region != 0 && triangle.Region != q + 1)
                    throw Overlap(pixel, pixels[triangle.Region - 1], mesh.Centroid(triangle));
                for (int corner = 0; corner < 3; corner++)
                {
                    if (boundary.Contains(mesh.Nodes[triangle[corner]]))
                        throw NotInside(pixel, mesh.Nodes[triangle[corner]]);
                }

                triangle = triangle with { Region = q + 1 };
            }
        }

        if (Array.Find(rims, rim => rim.SignedArea < 0) is { } hole)
        {
            domain.File.Warn(file, $"has a hole at {hole.Centroid}, which is taken as a perfect insulator. "
                + "If a surface is missing there, put it in a Physical Surface and save the mesh again.");
        }

        Shape shape = rims is [var only] ? only : new MultiPolygon(rims);
        return (new Domain(shape, Mesh: mesh), [.. mesh.Outlines()[1..]]);
    }

    private static PhysicalSurface SurfaceOf(Section pixel, PhysicalSurface[] surfaces)
    {
        if (pixel.FirstOf(ShapeReader.Keys) is { } key)
            throw key.Fault("does not go with the domain's own mesh. Name a physical surface with region.");
        Setting region = pixel.Required("region", $"\"{surfaces.LastOrDefault()?.Name.Shortened() ?? "lesion"}\"");
        if (surfaces.Length == 0)
        {
            throw region.Fault($"{region.Typed} is not in the mesh, which has no physical surfaces. Give every surface "
                + "a Physical Surface in Gmsh, and save without Mesh.SaveAll, which drops them from format 2.2.");
        }

        string name = region.Text();
        int? tag = !region.IsText ? region.Count(1, int.MaxValue) : int.TryParse(name, out int number) ? number : null;
        PhysicalSurface[] Named(StringComparison comparison) =>
            Array.FindAll(surfaces, surface => region.IsText && surface.Name.Equals(name, comparison));
        PhysicalSurface[][] guesses =
        [
            Named(StringComparison.Ordinal), Named(StringComparison.OrdinalIgnoreCase),
            Array.FindAll(surfaces, surface => surface.Tag == tag),
        ];
        return Array.Find(guesses, found => found.Length > 0) switch
        {
            [var surface] => surface,
            null => throw region.Fault($"{region.Typed} is not a physical surface of the mesh. "
                + Spelling.Advice(name, Array.ConvertAll(surfaces, surface => surface.Name))),
            var several => throw region.Fault($"{region.Typed} fits the physical surfaces {several[0].Tag} and "
                + $"{several[1].Tag}. Give the number of one."),
        };
    }

    private static InputException Overlap(Section pixel, Section other, Point near) => pixel.Fault(
        $"it overlaps {other.Subject} of line {other.Line} near {near}. Pixels may touch, but not overlap.");

    private static InputException NotInside(Section pixel, Point near) => pixel.Fault(
        $"it touches the mesh's boundary near {near}, and must lie strictly inside. If the background is missing, "
        + "put it in a Physical Surface too: Gmsh saves no other.");
}
