using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;

namespace EitCluster.Forward;

/// <summary>The orthonormal bases of currents in which L is written: sine, then cosine, of each frequency.</summary>
internal static class CurrentPatterns
{
    /// <summary>
    /// For E electrodes, the E − 1 columns √(2/E) sin(2πte/E) and √(2/E) cos(2πte/E), with e counted from 0. An even
    /// count ends with (−1)ᵉ/√E.
    /// </summary>
    public static Matrix Trigonometric(int electrodes) => Matrix.Create(electrodes, electrodes - 1, (e, column) =>
    {
        int t = column / 2 + 1;
        (double sin, double cos) = double.SinCosPi(2.0 * t * e / electrodes);
        return 2 * t == electrodes
            ? cos / Math.Sqrt(electrodes)
            : (column % 2 == 0 ? sin : cos) * Math.Sqrt(2.0 / electrodes);
    });

    /// <summary>
    /// ∫ g φ ds for every hat function φ and the currents g = √(2/P) sin ks and √(2/P) cos ks, k = 2πt/P. The arc
    /// length s runs counter-clockwise round the perimeter P, from the point to the right of the centroid.
    /// </summary>
    public static Matrix FourierLoads(Mesh mesh, Shape domain, int frequencies)
    {
        int[] loop = mesh.Boundary();
        Point Node(int i) => mesh.Nodes[loop[i % loop.Length]];
        double[] arc = new double[loop.Length + 1];
        for (int i = 0; i < loop.Length; i++)
            arc[i + 1] = arc[i] + Node(i).DistanceTo(Node(i + 1));

        // Only a domain that curls round its own centroid has nothing to the right of it.
        Point start = domain.OutlineAt(0) ?? mesh.Nodes.MaxBy(node => node.X);
        int edge = Enumerable.Range(0, loop.Length).MinBy(i => Segment.Distance(start, Node(i), Node(i + 1)));
        double origin = arc[edge] + (start - Node(edge)).Dot(Node(edge + 1) - Node(edge)) / (arc[edge + 1] - arc[edge]);

        // g = −g″/k², so by parts each edge moves the slope of g's chord, over k², from its first node to its second.
        var loads = new Matrix(mesh.Nodes.Length, 2 * frequencies);
        for (int i = 0; i < loop.Length; i++)
        {
            (int from, int to, double h) = (loop[i], loop[(i + 1) % loop.Length], arc[i + 1] - arc[i]);
            for (int t = 1; t <= frequencies; t++)
            {
                double k = 2 * Math.PI * t / arc[^1];
                double size = Math.Sqrt(2 / arc[^1]) * 2 * Math.Sin(k * h / 2) / (h * k * k);
                (double sin, double cos) = Math.SinCos(k * (arc[i] + h / 2 - origin));
                loads[from, 2 * t - 2] -= size * cos;
                loads[to, 2 * t - 2] += size * cos;
                loads[from, 2 * t - 1] += size * sin;
                loads[to, 2 * t - 1] -= size * sin;
            }
        }

        return loads;
    }
}
