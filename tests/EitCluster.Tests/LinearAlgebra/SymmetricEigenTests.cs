using EitCluster.LinearAlgebra;

namespace EitCluster.Tests.LinearAlgebra;

public class SymmetricEigenTests
{
    [Fact]
    public void The_second_difference_matrix_has_its_closed_form_spectrum_in_descending_order()
    {
        const int n = 9;
        var a = Matrix.Create(n, n, (i, j) => i == j ? 2 : Math.Abs(i - j) == 1 ? -1 : 0);

        (double[] values, Matrix vectors) = SymmetricEigen.Of(a);

        Assert.All(values, (value, k) => Assert.Equal(2 + 2 * Math.Cos((k + 1) * Math.PI / (n + 1)), value, 1e-13));
        Assert.True((a * vectors - Matrix.Create(n, n, (i, j) => vectors[i, j] * values[j])).FrobeniusNorm < 1e-13);
    }
}
