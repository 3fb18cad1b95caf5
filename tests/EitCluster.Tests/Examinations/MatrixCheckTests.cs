using EitCluster.Coordinator.Examinations;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Tests.Detection;

namespace EitCluster.Tests.Examinations;

public class MatrixCheckTests
{
    private static readonly Matrix Difference = Repository.Reference("l-shape");

    private readonly List<string> warnings = [];

    [Fact]
    public void A_difference_passes_unchanged_even_for_an_inclusion_at_the_boundary()
    {
        Matrix shallow = DiskInclusion.Map(new Point(0.68, 0), 0.3, 1e-6, 50);

        Assert.Same(Difference, Checked(Difference));
        Assert.Same(shallow, Checked(shallow));
        Assert.Empty(warnings);
    }

    [Fact]
    public void The_map_itself_has_its_background_taken_off_with_a_warning()
    {
        Matrix result = Checked(Phantoms.UnitDisk.Map + Difference);

        Assert.InRange((result - Difference).FrobeniusNorm, 0, 1e-15);
        Assert.Contains("looks like Λ itself", Assert.Single(warnings));
    }

    [Fact]
    public void The_map_of_another_background_is_named_as_such()
    {
        Checked(0.25 * (Phantoms.UnitDisk.Map + Difference));

        Assert.Contains("4 times the background conductivity", Assert.Single(warnings));
    }

    [Fact]
    public void All_sines_before_all_cosines_are_noticed()
    {
        static int Interleaved(int i) => i < 50 ? 2 * i : 2 * (i - 50) + 1;

        Checked(Matrix.Create(100, 100, (i, j) => Difference[Interleaved(i), Interleaved(j)]));

        Assert.Contains("all sines and then all cosines", Assert.Single(warnings));
    }

    [Theory]
    [InlineData(4, 5, 0.0, "holds labels")]
    [InlineData(16, 79, 0.0, "measurement file")]
    [InlineData(4, 4, double.NaN, "row 2, column 3 is missing")]
    [InlineData(4, 4, 1e300, "row 2, column 3 is beyond the limit")]
    public void A_matrix_that_cannot_be_L_is_refused_with_the_cause(int rows, int columns, double entry, string cause)
    {
        var matrix = Matrix.Create(rows, columns, (i, j) => (i, j) == (1, 2) ? entry : 0);

        var refusal = Assert.Throws<InputException>(() => MatrixCheck.RequireSquareAndComplete(matrix, "L.csv"));

        Assert.StartsWith("L.csv: ", refusal.Message);
        Assert.Contains(cause, refusal.Message);
    }

    private Matrix Checked(Matrix matrix) => MatrixCheck.AsDifference(matrix, Phantoms.UnitDisk, "L.csv", warnings.Add);
}
