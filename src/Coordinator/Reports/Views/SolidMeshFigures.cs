using EitCluster.Coordinator.Reports.Drawing;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Coordinator.Reports.Views;

/// <summary>A mesh of tetrahedra cut open, and its anomaly's surface close up.</summary>
internal static class SolidMeshFigures
{
    /// <summary>Past this many faces each is a few pixels wide, and is drawn flat.</summary>
    private const int MostCurvedFaces = 5_000, Subdivisions = 4;

    private static readonly Material Body =
        new("body", new Pen(Palette.Muted, 0.6, Fill: Palette.Grid), new(0x55616f, 0xc9d1da, 0xffffff));

    private static readonly Material Known = Material.Passing with { Name = "known" };
    private static readonly Material Anomaly = Material.Resistive with { Name = "anomaly" };
    private static readonly Material Electrode = Material.Conductive with { Name = "electrode" };

    public static (Figure Whole, Figure Detail) Of(Mesh mesh)
    {
        int[] twins = mesh.Twins();
        Box[] pixels = [.. mesh.Cells.Where(cell => cell.Region > 0).GroupBy(cell => cell.Region)
            .Select(
                pixel => Box.Of([.. pixel.SelectMany(t => new[] { t.A, t.B, t.C, t.D }).Select(k => mesh.Nodes[k])]))];
        (double level, var bearing) = (pixels.Min(pixel => pixel.Center.Z), Bearing.Showing(pixels));
        bool IsLeft(Simplex cell) => cell.Region > 0 || mesh.Centroid(cell).Z < level;
        return (
            Draw("figures/mesh", "Mesh, cut open", bearing, mesh, twins, IsLeft),
            Draw("figures/mesh_detail", "Mesh of the anomaly", bearing, mesh, twins, cell => cell.Region > 0));
    }

    private static Figure Draw(
        string name, string title, Bearing bearing, Mesh mesh, int[] twins, Func<Simplex, bool> isShown)
    {
        Simplex CellOf(int facet) => mesh.Cells[mesh.Facing(facet).Cell];
        int[] facets = [.. Enumerable.Range(0, twins.Length)
            .Where(facet => isShown(CellOf(facet)) && (twins[facet] < 0 || !isShown(CellOf(twins[facet]))))];
        int steps = mesh.Curving is null || facets.Length > MostCurvedFaces ? 1 : Subdivisions;
        Surface[] faces = Dedicated.Map<int, Surface>(facets, () => facet => Face(mesh, facet, steps));

        HashSet<int> contacts = [.. mesh.Contacts.Select(contact => contact.Facet)];
        Material[] materials = Array.ConvertAll(facets, facet =>
            CellOf(facet).Region > 0 ? Anomaly : contacts.Contains(facet) ? Electrode : CellOf(facet).Layer > 0 ? Known
                : Body);
        Point[] places = [.. faces.SelectMany(face => face.Places)];
        var view = new Diorama(name, title, Box.Of(places), Diorama.CameraFor(bearing, Box.Of(places), places));
        var canvas = new Canvas(view.Camera, 4 * Diorama.Pixels / 3);
        foreach ((Surface face, Material material) in faces.Zip(materials))
            canvas.Draw(face, material.Shades);
        foreach (Surface face in faces)
        {
            for (int k = 0; k < steps; k++)
            {
                Point At(int i, int j) => face.Places[Index(i, j, steps)];
                canvas.Scribe(At(k, 0), At(k + 1, 0));
                canvas.Scribe(At(0, k), At(0, k + 1));
                canvas.Scribe(At(k, steps - k), At(k + 1, steps - k - 1));
            }
        }

        view.Draw(canvas);
        view.Figure.Legend(((Material[])[Body, Known, Electrode, Anomaly]).Intersect(materials).Select(m => m.Key));
        return view.Figure;
    }

    private static int Index(int i, int j, int steps) => i * (2 * steps + 3 - i) / 2 + j;

    /// <summary>A facet as steps² flat triangles, which face away from its cell.</summary>
    private static Surface Face(Mesh mesh, int facet, int steps)
    {
        Point Corner(int k) => LagrangeElement.Corner((facet + k) % 4);
        (Point u, Point v) = (Corner(1) - Corner(0), Corner(2) - Corner(0));
        (u, v) = u.VectorProduct(v).Dot(Corner(3) - Corner(0)) < 0 ? (u, v) : (v, u);
        (List<Point> places, List<(int, int, int)> triangles) = ([], []);
        for (int i = 0; i <= steps; i++)
        {
            for (int j = 0; i + j <= steps; j++)
            {
                places.Add(mesh.At(mesh.Facing(facet).Cell, Corner(0) + (i * u + j * v) / steps));
                if (i + j < steps)
                    triangles.Add((Index(i, j, steps), Index(i + 1, j, steps), Index(i, j + 1, steps)));
                if (i + j < steps - 1)
                    triangles.Add((Index(i + 1, j, steps), Index(i + 1, j + 1, steps), Index(i, j + 1, steps)));
            }
        }

        return Surface.Of([.. places], [.. triangles]);
    }
}
