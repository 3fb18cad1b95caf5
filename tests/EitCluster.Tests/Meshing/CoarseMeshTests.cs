using EitCluster.Adaptivity;
using EitCluster.Geometry;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.Tests.Meshing;

public class CoarseMeshTests
{
    private const int Seeds = 8;

    public static TheoryData<string> Kinds => [.. RandomLayouts.Kinds];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Curved_cells_are_sound_and_fill_each_pixel_exactly_before_and_after_refinement(string kind)
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            (FlatShape domain, FlatShape[] pixels) = new RandomLayouts(seed).Of(kind);
            Mesh mesh = Mesher.Coarse(domain, pixels, [], null, 0.5);
            var refinement = new MeshRefinement(mesh);
            refinement.Ring(Ridge.All(mesh).Select(ridge => (ridge.Nodes[0], (Point[])[])), 0.2);
            refinement.Bisect(cell => cell % 5 == 0 ? 1 : 0);
            Mesh refined = refinement.ToMesh();

            int[] parents = new Drawing(domain, pixels).Parents;
            foreach (Mesh each in new[] { mesh, refined })
            {
                ILookup<int, double> areas = Areas(each).ToLookup(cell => cell.Cell.Region, cell => cell.Area);
                Assert.Equal(domain.Area, areas.Sum(region => region.Sum()), 1e-8);
                foreach ((int q, FlatShape pixel) in pixels.Index())
                {
                    double own = pixel.Area - pixels.Where((_, other) => parents[other] == q).Sum(inner => inner.Area);
                    Assert.True(Math.Abs(areas[q + 1].Sum() - own) < 1e-6 * Drawing.Perimeter(pixel),
                        $"seed {seed}, pixel {q}: {areas[q + 1].Sum()} for {own}");
                }
            }
        }
    }

    [Fact]
    public void Each_cell_has_the_topmost_background_wherever_they_cross_each_other_the_boundary_or_a_pixel()
    {
        for (int seed = 0; seed < 5 * Seeds; seed++)
        {
            var random = new RandomLayouts(seed);
            (FlatShape domain, FlatShape[] pixels) = random.Of("scattered");
            FlatShape[] backgrounds =
                [.. seed % 4 == 0 ? [domain] : pixels.Take(seed % 2),
                    .. Enumerable.Range(0, 3).Select(_ => random.AnyShape(random.Place(1), 0.9))];
            Mesh mesh = Mesher.Coarse(domain, pixels, backgrounds, null, 0.5);

            foreach ((int t, Simplex cell) in mesh.Cells.Index())
            {
                Point middle = mesh.At(t, new Point(1, 1) / 3);
                Assert.True(Array.FindLastIndex(backgrounds, shape => shape.Contains(middle)) + 1 == cell.Layer,
                    $"seed {seed} at {middle}");
            }
        }
    }

    private static IEnumerable<(Simplex Cell, double Area)> Areas(Mesh mesh)
    {
        var rule = Quadrature.Gauss(2, 6);
        return mesh.Cells.Select((cell, t) =>
            (cell, mesh.Map(t, rule).Zip(rule.Weights, (p, w) => w * Math.Abs(p.Jacobian.Determinant)).Sum()));
    }
}
