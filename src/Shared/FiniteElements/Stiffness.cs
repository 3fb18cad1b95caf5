using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Simplices;

namespace EitCluster.FiniteElements;

/// <summary>The form ∫ ∇u·∇v, cell by cell, for any order and dimension.</summary>
internal static class Stiffness
{
    private static readonly ConcurrentDictionary<LagrangeElement, Matrix> References = new();

    /// <summary>
    /// Where a conductivity that varies inside a cell is taken. The rule has degree 2·order − 1, which keeps the rate.
    /// </summary>
    public static Quadrature VaryingRule(Basis basis) => Quadrature.Gauss(basis.Dimension, basis.Order);

    /// <summary>Writes Kᵢⱼ = ∫ ∇φᵢ·∇φⱼ over a cell, row by row.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Of(Basis basis, int cell, Span<double> k)
    {
        (Mesh mesh, int d, int n) = (basis.Mesh, basis.Dimension, basis.Element.Count);
        k.Clear();
        if (mesh.IsCurved(cell))
        {
            Matrix g = WeightedGradients(basis, cell, Quadrature.Gauss(d, basis.Order + (d == 2 ? 4 : 1)));
            MatrixProduct.Add(1, g.View.Transposed, g, new MatrixView(k, n, n, n));
        }
        else
        {
            // In a straight cell, K = |J| Σ (∇ξₐ·∇ξ_b) ∫ ∂ₐφᵢ ∂_bφⱼ dξ, and the integrals are the same in every cell.
            (Jacobian edges, Matrix reference) =
                (mesh.Edges(mesh.Cells[cell]), References.GetOrAdd(basis.Element, Reference));
            (Jacobian dual, double measure) = (edges.Dual, edges.Determinant);
            for (int ab = 0; ab < d * d; ab++)
                Vectors.AddScaled(measure * dual[ab / d].Dot(dual[ab % d]), reference.Row(ab), k);
        }

        Balance(k, n);
    }

    /// <summary>Writes the term of each point of the <see cref="VaryingRule"/>, one matrix after another.</summary>
    public static void ByPoints(Basis basis, int cell, Span<double> terms)
    {
        (Matrix g, int d, int n) =
            (WeightedGradients(basis, cell, VaryingRule(basis)), basis.Dimension, basis.Element.Count);
        terms.Clear();
        for (int row = 0; row < g.Rows; row += d, terms = terms[(n * n)..])
        {
            MatrixView point = g.View[row..(row + d), ..];
            MatrixProduct.Add(1, point.Transposed, point, new MatrixView(terms, n, n, n));
            Balance(terms, n);
        }
    }

    /// <summary>G with K = GᵀG: for each point and axis, a row of √(weight·|J|) ∂φ/∂x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Matrix WeightedGradients(Basis basis, int cell, Quadrature rule)
    {
        (Matrix slopes, int d) = (basis.Element.On(rule).Gradients, basis.Dimension);
        var g = new Matrix(slopes.Rows, slopes.Columns);
        foreach ((int q, (_, Jacobian jacobian)) in basis.Mesh.Map(cell, rule).Index())
        {
            (Jacobian dual, double root) = (jacobian.Dual, Math.Sqrt(rule.Weights[q] * Math.Abs(jacobian.Determinant)));
            for (int axis = 0; axis < d; axis++)
            {
                for (int a = 0; a < d; a++)
                    Vectors.AddScaled(root * dual[a][axis], slopes.Row(d * q + a), g.Row(d * q + axis));
            }
        }

        return g;
    }

    private static Matrix Reference(LagrangeElement element)
    {
        (int d, int n) = (element.Dimension, element.Count);
        var rule = Quadrature.Gauss(d, element.Order);
        Matrix slopes = element.On(rule).Gradients;
        Matrix Along(int a) =>
            Matrix.Create(rule.Count, n, (q, i) => Math.Sqrt(rule.Weights[q]) * slopes[d * q + a, i]);
        return MatrixForms.FromRows(
            Enumerable.Range(0, d * d).Select(ab => Along(ab / d).TransposeTimes(Along(ab % d)).Values));
    }

    /// <summary>
    /// Makes K symmetric, with rows that add up to 0. Otherwise round-off would let a constant potential drive a
    /// current out of metal, as large as the contrast.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Balance(Span<double> k, int n)
    {
        for (int i = 0; i < n; i++)
        {
            double sum = 0;
            for (int j = 0; j < n; j++)
                sum += j < i ? k[i * n + j] = k[j * n + i] : j > i ? k[i * n + j] : 0;
            k[i * n + i] = -sum;
        }
    }
}
