using EitCluster.FiniteElements;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Sampling;
using EitCluster.Studies;
using static EitCluster.Tests.Forward.Bodies;

namespace EitCluster.Tests.Forward;

public class KarhunenLoeveTests
{
    private static readonly Mesh Coarse = Mesher.Build(Disk.Unit, [Lesion], 2000);
    private static readonly Simplex[] Cells = Array.FindAll(Coarse.Cells, triangle => triangle.Region == 1);
    private static readonly Point[] Centroids = Array.ConvertAll(Cells, Coarse.Centroid);
    private static readonly double[] Areas = Array.ConvertAll(Cells, Coarse.Measure);

    public static TheoryData<string> Kinds => [.. Enum.GetNames<CovarianceKind>()];

    /// <summary>On [−a, a], λ = 2ℓ/(1 + ℓ²ω²), where ω solves ωa + arctan ωℓ = kπ/2 (Ghanem and Spanos).</summary>
    [Fact]
    public void On_a_line_of_many_uneven_cells_the_eigenvalues_are_those_of_the_closed_form()
    {
        const int cells = 6000;
        const double length = 0.4;
        double[] ends = [.. Enumerable.Range(0, cells + 1).Select(i => -Math.Cos(Math.PI * i / cells))];
        double[] widths = [.. ends.Zip(ends[1..], (a, b) => b - a)];
        Point[] middles = [.. ends.Zip(ends[1..], (a, b) => new Point((a + b) / 2, 0))];
        var field = KarhunenLoeve.Expand(middles, widths, new Covariance(CovarianceKind.Exponential, length, 12));

        double[] exact = [.. Enumerable.Range(1, 12)
            .Select(k => 32 * Bisection.Boundary(t => 32 * t + Math.Atan(32 * t * length) < k * Math.PI / 2, 0, 1))
            .Select(omega => 2 * length / (1 + Math.Pow(length * omega, 2)))];
        Matrix gram = Gram(field.At(middles), widths);
        Assert.All(Enumerable.Range(0, 12), k => Assert.Equal(1, gram[k, k] / exact[k], 1e-3));
        Assert.Equal(exact.Sum() / 2, field.VarianceKept, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_modes_are_orthogonal_and_carry_the_leading_eigenvalues_of_the_whole_matrix(string kind)
    {
        var covariance = new Covariance(Enum.Parse<CovarianceKind>(kind), 0.1, 20);
        double[] exact = SymmetricEigen.Of(Matrix.Create(Cells.Length, Cells.Length, (i, j) =>
            Math.Sqrt(Areas[i] * Areas[j]) * Stated(covariance, i, j))).Values;

        var field = KarhunenLoeve.Expand(Centroids, Areas, covariance);

        Matrix gram = Gram(field.At(Centroids), Areas);
        Assert.All(Enumerable.Range(0, 20), k => Assert.Equal(1, gram[k, k] / exact[k], 0.02));
        Assert.InRange(Matrix.Create(20, 20, (i, j) => i == j ? 0 : gram[i, j]).FrobeniusNorm, 0, 1e-12 * exact[0]);
        Assert.Equal(exact[..20].Sum() / Areas.Sum(), field.VarianceKept, 1e-3);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Without_a_number_of_terms_just_enough_are_kept_for_99_percent(string kind)
    {
        var field = KarhunenLoeve.Expand(Centroids, Areas, new Covariance(Enum.Parse<CovarianceKind>(kind), 0.15));
        int last = field.Coefficients.Rows - 1;
        Assert.InRange(field.VarianceKept, 0.99, 0.99 + Gram(field.At(Centroids), Areas)[last, last] / Areas.Sum());
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Sampled_covariances_match_the_stated_ones(string kind)
    {
        const int samples = 8192;
        var covariance = new Covariance(Enum.Parse<CovarianceKind>(kind), 0.15, Cells.Length);
        Law[] laws = [new UniformFieldLaw(50, 0.7, covariance), new LogNormalFieldLaw(2, 0.7, covariance)];
        foreach (Law law in laws)
        {
            RandomConductivity field = FieldOf(law);
            var sequence = new SobolSequence(1, 0, field.Variables);
            (double[] point, Matrix draws) = (new double[field.Variables], new Matrix(samples, field.Cells));
            for (int i = 0; i < samples; i++)
            {
                sequence.Draw(i, point);
                field.Evaluate(point, draws.Row(i));
                foreach (ref double sigma in draws.Row(i))
                    sigma = (law is UniformFieldLaw ? sigma - 50 : Math.Log(sigma) - 2) / 0.7;
            }

            Matrix stated = Matrix.Create(Cells.Length, Cells.Length, (i, j) => Stated(covariance, i, j));
            Assert.InRange((1.0 / samples * draws.TransposeTimes(draws) - stated).Values.Max(Math.Abs), 0, 0.03);
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_correlation_length_gives_a_field_whose_variance_nowhere_exceeds_the_stated_one(string kind)
    {
        for (double length = 1e-8; length < 1e20; length *= 7)
        {
            var field = KarhunenLoeve.Expand(Centroids, Areas, new(Enum.Parse<CovarianceKind>(kind), length, 30));
            Matrix covariances = field.At(Centroids).TransposeTimes(field.At(Centroids));
            double[] variances = [.. Enumerable.Range(0, Cells.Length).Select(i => covariances[i, i])];
            Assert.InRange(variances.Max(), 0.1, 1 + 1e-6);
            Assert.Equal(Vectors.Dot(variances, Areas) / Areas.Sum(), field.VarianceKept, 1e-6);
        }
    }

    [Fact]
    public void A_uniform_field_that_can_reach_zero_is_refused_with_a_spread_that_would_do()
    {
        var law = new UniformFieldLaw(2, 0.8, new Covariance(CovarianceKind.Matern32, 0.1, 30));
        string refusal = Assert.Throws<InputException>(() => FieldOf(law)).Message;
        Assert.StartsWith("lesion.toml:7: pixel \"lesion\": the field can reach 0", refusal);

        double advised = double.Parse(refusal.Split("Lower sd to ")[1].Split(',')[0]);
        Expansion field = FieldOf(law with { Sd = advised }).Pixels[0];
        Assert.InRange(Enumerable.Range(0, field.Cells).Max(field.Reach), 0.98 * law.Mean, law.Mean);
    }

    private static double Stated(Covariance covariance, int i, int j)
    {
        double r = Centroids[i].DistanceTo(Centroids[j]) / covariance.Length;
        return covariance.Kind switch
        {
            CovarianceKind.Exponential => Math.Exp(-r),
            CovarianceKind.Matern32 => (1 + Math.Sqrt(3) * r) * Math.Exp(-Math.Sqrt(3) * r),
            CovarianceKind.Matern52 => (1 + Math.Sqrt(5) * r + 5 * r * r / 3) * Math.Exp(-Math.Sqrt(5) * r),
            _ => Math.Exp(-r * r / 2),
        };
    }

    private static RandomConductivity FieldOf(Law law) =>
        new PixelLaws(new Study("", [new Pixel("lesion", Lesion, law, "lesion.toml:7")]), Coarse)
            .On(new Basis(Coarse, 1));

    private static Matrix Gram(Matrix modes, double[] areas) =>
        Matrix.Create(modes.Rows, modes.Columns, (k, cell) => modes[k, cell] * areas[cell]).TimesTranspose(modes);
}
