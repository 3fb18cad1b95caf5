using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Sparse;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace EitCluster.Forward.Solvers;

/// <summary>The Galerkin projection of a condensed operator on the columns of V, or on the first few of them.</summary>
/// <param name="Elements">VᵀK_eV for the pixels, and last for the exterior.</param>
/// <param name="Loads">VᵀF.</param>
internal sealed record Projection(Matrix Basis, Matrix[] Elements, Matrix Loads)
{
    public int Size => Basis.Columns;

    public static Projection Of(ElementSystem system, Matrix loads, Matrix basis)
    {
        return new Projection(basis, [.. Enumerable.Range(0, system.Count).Select(Project)], basis.TransposeTimes(loads));

        Matrix Project(int element)
        {
            Matrix v = basis.SelectRows(system.UnknownsOf(element));
            return v.TransposeTimes(MatrixProduct.Of(system.MatrixOf(element), v)).Symmetrised();
        }
    }

    public Projection Truncated(int size) => size == Size
        ? this
        : new(Basis.Slice(.., ..size), [.. Elements.Select(k => k.Slice(..size, ..size))], Loads.Slice(..size, ..));

    /// <summary>The coefficients of the Galerkin solution.</summary>
    public Matrix Solve(double[] weights)
    {
        var stiffness = new Matrix(Size, Size);
        for (int e = 0; e < Elements.Length; e++)
            Vectors.AddScaled(weights[e], Elements[e].Values, stiffness.Values);
        return DenseCholesky.Factor(stiffness).Solve(Loads);
    }

    /// <summary>
    /// The same space, turned so that the load is a staircase: of the last m rows, column j fills only those from the
    /// j-th on. The triangular solve and the rank update then cost m³/3 each, however large the basis is.
    /// </summary>
    public CondensedOperator ToOperator(Matrix offset)
    {
        int r = Size, m = Loads.Columns;
        Matrix reversed = Matrix.Create(r, Math.Min(r, m), (i, j) => Loads[i, m - 1 - j]);
        Matrix q = reversed.ToMathNet().QR(QRMethod.Full).Q.ToMatrix();
        Matrix turn = Matrix.Create(r, r, (i, j) => q[i, r - 1 - j]), loads = turn.TransposeTimes(Loads);
        Matrix[] turned = [.. Elements.Select(k => turn.TransposeTimes(k * turn).Symmetrised())];

        var builder = new ElementSystem.Builder(dimension: 1);
        foreach (Matrix pixel in turned[..^1])
            builder.Add([.. Enumerable.Range(0, r)], pixel.Values, [0]);
        Matrix staircase = Matrix.Create(r, m, (i, j) => i < r - m + j ? 0 : loads[i, j]);
        return new CondensedOperator(turned[^1], builder.Build(), staircase, offset);
    }
}
