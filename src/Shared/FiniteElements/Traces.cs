using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;

namespace EitCluster.FiniteElements;

/// <summary>A known function's best stand-in on some facets.</summary>
internal static class Traces
{
    /// <summary>
    /// Its values at the facets' unknowns. Past order 1 this is the projection in L², whose error is orthogonal to the
    /// current through the facets. Interpolating at even nodes would lower the rate of L from 2·order to order + 2.
    /// </summary>
    /// <param name="unknowns">All those of the facets, in the order of the result's rows.</param>
    /// <param name="function">Gives a row for each point.</param>
    public static Matrix Of(Basis basis, int[] facets, int[] unknowns, Func<Point[], Matrix> function)
    {
        if (basis.Order == 1)
            return function(Array.ConvertAll(unknowns, node => basis.Mesh.Nodes[node]));

        var numbering = new Numbering(basis.Count, first: unknowns);
        var masses = new ElementSystem.Builder(basis.Dimension);
        Matrix? moments = null;
        foreach (int facet in facets)
        {
            FacetIntegral integral = FacetIntegral.Of(basis, facet, extra: basis.Dimension == 2 ? 3 : 0);
            integral = integral with { Unknowns = numbering.Of(integral.Unknowns) };
            Matrix values = function(integral.Places);
            integral.AddMoments(values, moments ??= new Matrix(unknowns.Length, values.Columns));
            masses.Add(
                integral.Unknowns, integral.Moments(integral.Values).Values,
                    integral.Places[0].Coordinates(basis.Dimension));
        }

        return new SparseCholesky(masses.Build()).Factor(Vectors.Filled(facets.Length, 1)).Solve(moments!);
    }
}
