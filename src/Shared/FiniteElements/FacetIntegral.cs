using System.Collections.Concurrent;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.FiniteElements;

/// <summary>A quadrature on one facet, with the basis functions that do not vanish there.</summary>
/// <param name="Weights">They add up to the facet's length or area.</param>
/// <param name="Values">A row for each point, and a column for each of the <paramref name="Unknowns"/>.</param>
internal sealed record FacetIntegral(int[] Unknowns, Point[] Places, double[] Weights, Matrix Values)
{
    private static readonly ConcurrentDictionary<(LagrangeElement, int, int), Embedding> Embeddings = new();

    /// <param name="extra">Gauss points along each axis, beyond those that the product of two functions needs.</param>
    public static FacetIntegral Of(Basis basis, int facet, int extra = 0)
    {
        (Mesh mesh, int cell) = (basis.Mesh, facet / basis.Mesh.Corners);
        int points = basis.Order + 1 + extra + (mesh.IsCurved(cell) ? 1 : 0);
        Embedding embedding = Embeddings.GetOrAdd((basis.Element, facet % mesh.Corners, points), Embedding.Of);
        (Point Place, Jacobian Jacobian)[] map = mesh.Map(cell, embedding.Rule);
        return new FacetIntegral(
            Array.ConvertAll(embedding.Nodes, node => basis.UnknownsOf(cell)[node]),
            Array.ConvertAll(map, point => point.Place),
            [.. map.Zip(embedding.Rule.Weights, (point, weight) => weight * embedding.Stretch(point.Jacobian))],
            embedding.Values);
    }

    /// <summary>∫ φᵢ fⱼ, where the columns of f are functions at the points.</summary>
    public Matrix Moments(Matrix f) =>
        Matrix.Create(Values.Columns, Values.Rows, (i, q) => Weights[q] * Values[q, i]) * f;

    /// <summary>Adds those to the rows of the unknowns.</summary>
    public void AddMoments(Matrix f, Matrix loads)
    {
        Matrix moments = Moments(f);
        for (int i = 0; i < Unknowns.Length; i++)
            Vectors.AddScaled(1, moments.Row(i), loads.Row(Unknowns[i]));
    }

    /// <summary>A rule on one facet of the reference simplex, which the edges U and V span.</summary>
    private sealed record Embedding(Quadrature Rule, Point U, Point? V, int[] Nodes, Matrix Values)
    {
        public static Embedding Of((LagrangeElement Element, int Facet, int Points) key)
        {
            (LagrangeElement element, int d) = (key.Element, key.Element.Dimension);
            Point Corner(int k) => LagrangeElement.Corner((key.Facet + k) % (d + 1));
            (Point u, Point v) = (Corner(1) - Corner(0), Corner(2) - Corner(0));
            var flat = Quadrature.Gauss(d - 1, key.Points);
            var rule = new Quadrature([.. flat.Points.Select(p => Corner(0) + p.X * u + p.Y * v)], flat.Weights);
            int[] nodes =
                [.. Enumerable.Range(0, element.Count).Where(i => element.Lattice[i][(key.Facet + d) % (d + 1)] == 0)];
            Matrix values = element.On(rule).Values.Transpose().SelectRows(nodes).Transpose();
            return new Embedding(rule, u, d == 3 ? v : null, nodes, values);
        }

        public double Stretch(Jacobian jacobian) =>
            (V is { } v ? (jacobian * U).VectorProduct(jacobian * v) : jacobian * U).Length;
    }
}
