using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.Sfem;

/// <summary>
/// Cells of one pixel that lie on the same unknowns, as the quadrature points of a field's element do. Each of those
/// has a matrix BᵀB whose B has a row for each direction of space, so the random part acts on these few rows.
/// </summary>
/// <param name="Element">The first cell's.</param>
/// <param name="Root">The cells' B, one below another. Null for a lone cell, whose own matrix serves.</param>
/// <param name="Cells">For each row of the root, or of that matrix, its cell within the pixel.</param>
internal sealed record CellGroup(int Element, Matrix? Root, int[] Cells)
{
    private const double RoundOff = 1e-14;

    public static CellGroup[] Of(ElementSystem anomaly, RandomConductivity conductivity, int pixel)
    {
        int first = conductivity.FirstCell(pixel), end = first + conductivity.Pixels[pixel].Cells;
        int[] starts = [first, .. anomaly.Stacks.Where(start => first < start && start < end), end];
        return [.. starts.Zip(starts.Skip(1), Group)];

        CellGroup Group(int from, int to)
        {
            int size = anomaly.UnknownsOf(from).Length;
            if (to - from == 1)
                return new CellGroup(from, null, [.. Enumerable.Repeat(from - first, size)]);
            Matrix[] roots = [.. Enumerable.Range(from, to - from).Select(element =>
            {
                var k = new Matrix(size, size, [.. anomaly.MatrixOf(element).Values]);
                return PrincipalComponents.LowRankFactor(k, RoundOff * k.FrobeniusNorm);
            })];
            return new CellGroup(
                from,
                new Matrix(roots.Sum(root => root.Rows), size, [.. roots.SelectMany(root => root.Values)]),
                [.. roots.SelectMany((root, k) => Enumerable.Repeat(from - first + k, root.Rows))]);
        }
    }
}
