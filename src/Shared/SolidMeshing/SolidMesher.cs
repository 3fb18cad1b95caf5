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
    private const int Attempts = 7, Failures = 3;

    /// <summary>A cell that curving squeezes to this share of its volume, somewhere, is worth a second mesh.</summary>
    private const double Pinched = 0.05;

    /// <summary>The coarsest sound mesh whose edges are about as long as this, or shorter.</summary>
    /// <param name="pixelEdges">The same for each pixel.</param>
    /// <param name="accuracy">The relative error of L that the mesh will be refined to.</param>
    public static Mesh Build(
        Shape domain, IReadOnlyList<Shape> backgrounds, IReadOnlyList<Shape> pixels, Electrodes? electrodes,
        double longestEdge, IReadOnlyList<double>? pixelEdges = null, double accuracy = 1, GmshProcess? gmsh = null)
    {
        var body = new SolidBody(domain, backgrounds, pixels, electrodes);
        double[] inPixels = [.. (pixelEdges ?? []).Select(body.Frame.Local)];
        var lengths = new EdgeLengths(body, Math.Min(body.Frame.Local(longestEdge), 1), inPixels, accuracy);
        return Build(body, lengths, gmsh ?? GmshProcess.Find()).Global(body.Frame);
    }

    /// <summary>A mesh with about this many corner nodes, whose edges are half as long in the pixels.</summary>
    public static Mesh WithNodes(
        Shape domain, IReadOnlyList<Shape> backgrounds, IReadOnlyList<Shape> pixels, Electrodes? electrodes, int nodes)
    {
        var body = new SolidBody(domain, backgrounds, pixels, electrodes);
        var gmsh = GmshProcess.Find();

        // The count is about linear in the density 1/h³, so secant steps in that find it.
        double weighted = body.Domain.Measure + 7 * body.Pixels.Sum(pixel => pixel.Measure);
        (double Density, int Count) before = (0, 0);
        Mesh? best = null;
        for ((double density, int step) = (Math.Max(1, 0.7 * nodes / weighted), 0); step < 6; step++)
        {
            double edge = 1 / Math.Cbrt(density);
            var lengths = new EdgeLengths(body, edge, [.. body.Pixels.Select(_ => edge / 2)], accuracy: 1);
            Mesh mesh = Build(body, lengths, gmsh).Global(body.Frame);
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

    private static Mesh Build(SolidBody body, EdgeLengths lengths, GmshProcess gmsh)
    {
        Mesh? pinched = null;
        for (int attempt = 1, failures = 0; ; attempt++)
        {
            try
            {
                var fragments = new Fragments(body, Run(gmsh, body, lengths, failures));
                (Mesh curved, int[] inverted) = Curver.Onto(fragments.Straight, fragments.Pieces);
                int[] poor = attempt == 1 ? [.. inverted.Union(PinchedCells(curved, fragments))] : inverted;
                if (poor.Length == 0)
                    return fragments.Labelled(curved);
                if (pinched is not null)
                    return pinched;
                double share = attempt < Attempts ? lengths.Accuracy : 1;
                if (inverted.Length == 0)
                    pinched = fragments.Labelled(curved);
                else if (attempt >= 2 && Straightened(fragments, inverted, curved, share) is { } eased)
                    return fragments.Labelled(eased);

                Point near = body.Frame.Global(curved.Centroid(curved.Cells[poor[0]]));
                if (attempt >= Attempts)
                    throw Failure(gmsh, $"Its cells near {near.ToString(3)} turn inside out when they are curved.");
                foreach (Simplex cell in poor.Select(index => curved.Cells[index]))
                    lengths.Add(
                        curved.Centroid(cell), Math.Pow(0.75, attempt + 1) * Edge.AllOf(cell).Average(curved.Length));
            }
            catch (GmshFailedException e)
            {
                if (pinched is not null)
                    return pinched;
                if (++failures == Failures)
                    throw Failure(gmsh, e.Message);
                lengths.Shrink(0.8);
            }
        }
    }

    private static RunFailedException Failure(GmshProcess gmsh, string cause) => new(
        $"Gmsh ({gmsh.Program}) could not mesh the body. {cause} Shapes that nearly touch, or cross at a shallow "
        + "angle, are the usual cause: let them touch exactly, or part them. Otherwise set "
        + $"{GmshProcess.ProgramVariable} to another Gmsh, of version 4.8 or later, or bring a mesh of your own.");

    /// <summary>But for those at a cusp, where any mesh has them.</summary>
    private static IEnumerable<int> PinchedCells(Mesh mesh, Fragments fragments)
    {
        HashSet<int> cusps = fragments.Cusps();
        int[] cells = [.. Enumerable.Range(0, mesh.Cells.Length)];
        double[] shares = Dedicated.Map<int, double>(cells, () => cell => Distortion.Of(mesh, cell));
        return cells.Where(
            t => shares[t] < Pinched && !Enumerable.Range(0, 4).Any(k => cusps.Contains(mesh.Cells[t][k])));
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
    /// Where two faces touch, no mesh may be fine enough for every cell to bend with both. So the edges of the inverted
    /// cells are left straight, if that moves under this share of a volume; null if it would.
    /// </summary>
    private static Mesh? Straightened(Fragments fragments, int[] inverted, Mesh exact, double share)
    {
        HashSet<Edge> edges = [];
        for (int round = 0; round < 3; round++)
        {
            edges.UnionWith(inverted.SelectMany(cell => Edge.AllOf(exact.Cells[cell])));
            SurfacePiece[] eased = [.. fragments.Pieces.Where(piece => EdgesOf(piece).Any(edges.Contains))];
            if (!fragments.IsNegligible(eased, share))
                return null;

            // The other edges of those triangles still follow their surfaces.
            IEnumerable<SurfacePiece> kept =
                from piece in eased
                from edge in EdgesOf(piece)
                where !edges.Contains(edge)
                select piece with { Nodes = [edge.Low, edge.High] };
            (Mesh curved, inverted) = Curver.Onto(fragments.Straight, fragments.Pieces.Except(eased).Concat(kept));
            if (inverted.Length == 0)
                return curved;
        }

        return null;

        static IEnumerable<Edge> EdgesOf(SurfacePiece piece) =>
            Edge.Pairs(piece.Nodes.Length).Select(pair => Edge.Of(piece.Nodes[pair.I], piece.Nodes[pair.J]));
    }
}
