using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Reading.Gmsh;
using EitCluster.Solids;

namespace EitCluster.SolidMeshing;

/// <summary>
/// Meshes a body in space. Gmsh gives straight tetrahedra, which are then curved onto the exact surfaces. The layout
/// must be one in which <see cref="SolidLayout"/> finds no fault.
/// </summary>
internal static class SolidMesher
{
    private const int Attempts = 7;

    // A cell that curving squeezes to less than this share of its volume, somewhere, is worth this many more meshes.
    private const double Pinched = 0.08;
    private const int AttemptsForShape = 3;

    /// <summary>The coarsest sound mesh whose edges are about as long as this, or shorter.</summary>
    /// <param name="pixelEdges">The same for each pixel.</param>
    public static Mesh Build(
        Shape domain, IReadOnlyList<Shape> backgrounds, IReadOnlyList<Shape> pixels, Electrodes? electrodes,
        double longestEdge, IReadOnlyList<double>? pixelEdges = null, GmshProcess? gmsh = null)
    {
        var body = new SolidBody(domain, backgrounds, pixels, electrodes);
        double[] inPixels = [.. (pixelEdges ?? []).Select(body.Frame.Local)];
        return Build(body, Math.Min(body.Frame.Local(longestEdge), 1), inPixels, gmsh ?? GmshProcess.Find());
    }

    /// <summary>A mesh with about this many corner nodes, whose edges are half as long in the pixels.</summary>
    public static Mesh WithNodes(
        Shape domain, IReadOnlyList<Shape> backgrounds, IReadOnlyList<Shape> pixels, Electrodes? electrodes, int nodes)
    {
        var body = new SolidBody(domain, backgrounds, pixels, electrodes);
        var gmsh = GmshProcess.Find();

        // The count is a + b/h³, roughly: secant steps in 1/h³ start from the node-free mesh of infinite edges.
        double weighted = body.Domain.Measure + 7 * body.Pixels.Sum(pixel => pixel.Measure);
        (double Density, int Count) before = (0, 0);
        Mesh? best = null;
        for ((double density, int step) = (Math.Max(1, 0.7 * nodes / weighted), 0); step < 6; step++)
        {
            double edge = 1 / Math.Cbrt(density);
            Mesh mesh = Build(body, edge, [.. body.Pixels.Select(_ => edge / 2)], gmsh);
            int count = mesh.Nodes.Length;
            best = best is null || Math.Abs(count - nodes) < Math.Abs(best.Nodes.Length - nodes) ? mesh : best;
            if (Math.Abs(count - nodes) <= Mesher.CountTolerance * nodes || (density == 1 && count > nodes))
                break;
            double slope = Math.Max((count - before.Count) / (density - before.Density), 0.1 * count / density);
            (before, density) = ((density, count), Math.Max(1, density + (nodes - count) / slope));
        }

        return best!.Nodes.Length <= 1.5 * nodes ? best : throw new InputException(
            $"mesh.nodes = {nodes} is too few for this layout: its surfaces alone need about "
            + $"{best.Nodes.Length} nodes. "
            + $"Raise mesh.nodes to {2 * best.Nodes.Length} or more, or simplify the shapes.");
    }

    private static Mesh Build(SolidBody body, double longest, double[] inPixels, GmshProcess gmsh)
    {
        var lengths = new EdgeLengths(body, longest, inPixels);
        (Fragments Fragments, Mesh Curved, double Share)? best = null;
        for (int attempt = 0, failures = 0; ; attempt++)
        {
            try
            {
                var fragments = new Fragments(body, Run(gmsh, body, lengths, failures));
                Mesh curved = Curver.Onto(fragments.Straight, fragments.Pieces).Mesh;
                int[] cells = [.. Enumerable.Range(0, curved.Cells.Length)];
                double[] shares = Dedicated.Map<int, double>(cells, () => cell => Distortion.Of(curved, cell));
                best = best?.Share >= shares.Min() ? best : (fragments, curved, shares.Min());
                double wanted = attempt + 1 < AttemptsForShape ? Pinched : Distortion.Inverted;
                if (best.Value.Share >= wanted)
                    return best.Value.Fragments.Labelled(best.Value.Curved).Global(body.Frame);
                if (attempt + 1 >= Attempts)
                    return fragments.Labelled(Straightened(fragments)).Global(body.Frame);
                foreach (Simplex cell in curved.Cells.Where((_, i) => shares[i] < wanted))
                    lengths.Add(curved.Centroid(cell), 0.55 * Edge.AllOf(cell).Average(curved.Length));
            }
            catch (GmshFailedException e) when (++failures == 3)
            {
                throw new RunFailedException(
                    $"Gmsh ({gmsh.Program}) could not mesh the body. {e.Message} Shapes that nearly touch, or cross at "
                    + "a shallow angle, are the usual cause: let them touch exactly, or part them. Otherwise set "
                    + $"{GmshProcess.ProgramVariable} to another Gmsh, of version 4.8 or later, or bring "
                    + "your own mesh.");
            }
            catch (GmshFailedException)
            {
                best = null;
                lengths.Shrink(0.75);
            }
        }
    }

    private static GmshContents Run(GmshProcess gmsh, SolidBody body, EdgeLengths lengths, int failures)
    {
        double seconds = 60 + body.Faces.Length / 4.0 + 2 * body.Patches.Length + lengths.ExpectedNodes / 300;
        byte[] file = gmsh.Mesh(GmshScript.Of(body, lengths, failures), TimeSpan.FromSeconds(Math.Round(seconds)));
        try
        {
            return GmshReader.Contents(file, "its mesh");
        }
        catch (InputException e)
        {
            throw new GmshFailedException($"It wrote a file that cannot be read ({e.Message}).");
        }
    }

    /// <summary>
    /// At a cusp, where two faces touch, no mesh is fine enough for every cell to bend with both. The last few are left
    /// straight; they are so small by now that the volumes still pass their check.
    /// </summary>
    private static Mesh Straightened(Fragments fragments)
    {
        for (List<SurfacePiece> pieces = [.. fragments.Pieces]; ;)
        {
            (Mesh curved, int[] inverted) = Curver.Onto(fragments.Straight, pieces);
            if (inverted.Length == 0)
                return curved;
            HashSet<Edge> edges = [.. inverted.SelectMany(cell => Edge.AllOf(curved.Cells[cell]))];
            bool Bends(SurfacePiece piece) => Edge.Pairs(piece.Nodes.Length)
                .Any(pair => edges.Contains(Edge.Of(piece.Nodes[pair.I], piece.Nodes[pair.J])));
            if (pieces.RemoveAll(Bends) == 0)
                throw new GmshFailedException("Its cells turn inside out when they are curved.");
        }
    }
}
