using MathNet.Numerics.LinearAlgebra;

namespace EitCluster.LinearAlgebra;

/// <summary>A = V diag(λ) Vᵀ, with λ descending and the eigenvectors in the columns of V.</summary>
internal sealed record SymmetricEigen(double[] Values, Matrix Vectors)
{
    public static SymmetricEigen Of(Matrix a)
    {
        int n = a.Rows;
        if (n == 0)
            return new SymmetricEigen([], a);
        var ascending = a.Symmetrised().ToMathNet().Evd(Symmetricity.Symmetric);
        return new SymmetricEigen(
            [.. ascending.EigenValues.Select(value => value.Real).Reverse()],
            Matrix.Create(n, n, (i, j) => ascending.EigenVectors.At(i, n - 1 - j)));
    }
}
