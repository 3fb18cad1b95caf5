using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Geometry;
using EitCluster.Imaging;

namespace EitCluster.Coordinator.Reports.Views;

/// <summary>Triangles that run counter-clockwise seen from outside, with a normal at each vertex.</summary>
internal sealed record Surface(Point[] Places, Point[] Normals, (int A, int B, int C)[] Triangles)
{
    /// <summary>With the normals that the triangles round each vertex have together.</summary>
    public static Surface Of(Point[] places, (int A, int B, int C)[] triangles)
    {
        var normals = new Point[places.Length];
        foreach ((int a, int b, int c) in triangles)
        {
            Point normal = (places[b] - places[a]).VectorProduct(places[c] - places[a]);
            (normals[a], normals[b], normals[c]) = (normals[a] + normal, normals[b] + normal, normals[c] + normal);
        }

        return new Surface(places, normals, triangles);
    }

    /// <summary>The surface of the union of some shapes, to a small part of a step.</summary>
    /// <param name="steps">Along the longest side of their bounds.</param>
    public static Surface Round(IReadOnlyList<Shape> shapes, int steps)
    {
        if (shapes.Count == 0)
            return Of([], []);
        var union = new Union(shapes);
        double step = union.Bounds.Extent / steps;
        return Net(union.Bounds.Grown(step / 2), step, union.Contains, union.Crossing);
    }

    /// <summary>The surface of a mask, with the steps of its grid evened out.</summary>
    public static Surface Round(Image<bool> mask)
    {
        ImageGrid grid = mask.Grid;
        bool Holds(Point point) => grid.Cube.Contains(point) && mask[grid.CellAt(point)];
        Surface stepped = Net(grid.Cube.Grown(grid.CellSide / 2), grid.CellSide, Holds, (a, b) => (a + b) / 2);

        // Taubin's pairs of sweeps smooth without shrinking.
        return ((double[])[0.9, -0.95, 0.9, -0.95, 0.9, -0.95, 0.9, -0.5])
            .Aggregate(stepped, (surface, rate) => surface.Relaxed(rate));
    }

    public Surface Moved(Func<Point, Point> map) => this with { Places = [.. Places.Select(map)] };

    /// <summary>
    /// Gibson's surface net: a vertex in each box that the surface crosses, and a quad round each edge.
    /// </summary>
    /// <param name="bounds">Of the lattice's points, whose outermost lie outside.</param>
    /// <param name="crossing">Where the surface lies between a point inside and one outside.</param>
    private static Surface Net(Box bounds, double step, Func<Point, bool> holds, Func<Point, Point, Point> crossing)
    {
        int[] counts = [.. (bounds.Max - bounds.Min).Coordinates(3).Select(side => (int)(side / step + 1.999))];
        int[] strides = [1, counts[0], counts[0] * counts[1]];
        Point At(int i) => bounds.Min + step * new Point(i % counts[0], i / strides[1] % counts[1], i / strides[2]);
        bool[] inside = new bool[strides[2] * counts[2]];
        Dedicated.For(counts[2], () => level =>
        {
            for (int i = level * strides[2]; i < (level + 1) * strides[2]; i++)
                inside[i] = holds(At(i));
        });

        Dictionary<int, int> vertices = [];
        (List<(Point Sum, int Count)> sums, List<(int, int, int)> triangles) = ([], []);
        for (int i = 0; i < inside.Length - strides[2]; i++)
        {
            for (int axis = 0; axis < 3; axis++)
            {
                (int next, int u, int v) = (i + strides[axis], strides[(axis + 1) % 3], strides[(axis + 2) % 3]);
                if (inside[i] == inside[next])
                    continue;
                Point place = inside[i] ? crossing(At(i), At(next)) : crossing(At(next), At(i));
                (u, v) = inside[i] ? (u, v) : (v, u);
                int[] quad = Array.ConvertAll([i - u - v, i - v, i, i - u], box => Vertex(box, place));
                triangles.AddRange((quad[0], quad[1], quad[2]), (quad[0], quad[2], quad[3]));
            }
        }

        return Of([.. sums.Select(vertex => vertex.Sum / vertex.Count)], [.. triangles]);

        int Vertex(int box, Point place)
        {
            if (vertices.TryAdd(box, sums.Count))
                sums.Add(default);
            int vertex = vertices[box];
            sums[vertex] = (sums[vertex].Sum + place, sums[vertex].Count + 1);
            return vertex;
        }
    }

    /// <summary>Each vertex moved part of the way to the mean of its neighbours.</summary>
    private Surface Relaxed(double rate)
    {
        (var pulls, int[] counts) = (new Point[Places.Length], new int[Places.Length]);
        foreach ((int a, int b, int c) in Triangles)
        {
            Point centre = (Places[a] + Places[b] + Places[c]) / 3;
            foreach (int vertex in (ReadOnlySpan<int>)[a, b, c])
                (pulls[vertex], counts[vertex]) = (pulls[vertex] + centre - Places[vertex], counts[vertex] + 1);
        }

        return Of([.. Places.Select((place, i) => place + rate / counts[i] * pulls[i])], Triangles);
    }
}
