using EitCluster.LinearAlgebra;
using EitCluster.LinearAlgebra.Kernels;
using EitCluster.LinearAlgebra.Sparse;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace EitCluster.Solvers.Reduction;

/// <summary>The Galerkin projection of a condensed operator on the columns of V, or on the first few of them.</summary>
/// <param name="Elements">VᵀK_eV for the pixels, and last for the exterior.</param>
/// <param name="Loads">VᵀF.</param>
internal sealed record Projection(Matrix[] Elements, Matrix Loads)
{
    public int Size => Loads.Rows;

    public static Projection Of(ElementSystem system, Matrix loads, Matrix basis)
    {
        return new Projection([.. Enumerable.Range(0, system.Count).Select(Project)], basis.TransposeTimes(loads));

        Matrix Project(int element)
        {
            Matrix v = basis.SelectRows(system.UnknownsOf(element));
            return v.TransposeTimes(MatrixProduct.Of(system.MatrixOf(element).Transposed, v)).Symmetrised();
        }
    }

    public Projection Truncated(int size) => size == Size
        ? this
        : new([.. Elements.Select(k => k.Slice(..size, ..size))], Loads.Slice(..size, ..));

    /// <summary>FᵀX, where X is the Galerkin solution for these conductivities.</summary>
    public Matrix Energy(double[] conductivities)
    {
        Matrix y = Whitened(conductivities);
        return y.TransposeTimes(y);
    }

    /// <summary>
    /// How far that falls short of the exact FᵀK⁻¹F, with one tile of the basis, with two, and so on. One factorisation
    /// serves them all, because a leading block of a Cholesky factor is the factor of the leading block.
    /// </summary>
    public double[] Shortfalls(double[] conductivities, Matrix exactEnergy)
    {
        Matrix y = Whitened(conductivities), shortfall = exactEnergy.Copy();
        double[] norms = new double[Tile.Pad(Size) / Tile.Rows];
        for (int tile = 0; tile < norms.Length; tile++)
        {
            MatrixView rows = y.View[(tile * Tile.Rows)..Math.Min(Size, (tile + 1) * Tile.Rows), ..];
            MatrixProduct.Add(-1, rows.Transposed, rows, shortfall);
            norms[tile] = shortfall.FrobeniusNorm;
        }

        return norms;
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
        Matrix[] turned =
            Dedicated.Map<Matrix, Matrix>(Elements, () => k => turn.TransposeTimes(k * turn).Symmetrised());

        var builder = new ElementSystem.Builder(dimension: 1);
        foreach (Matrix pixel in turned[..^1])
            builder.Add([.. Enumerable.Range(0, r)], pixel.Values, [0]);
        Matrix staircase = Matrix.Create(r, m, (i, j) => i < r - m + j ? 0 : loads[i, j]);
        return new CondensedOperator(turned[^1], builder.Build(), staircase, offset);
    }

    private Matrix Whitened(double[] conductivities) =>
        DenseCholesky.Factor(Elements, CondensedOperator.WholeWeights(conductivities)).Whiten(Loads);
}
