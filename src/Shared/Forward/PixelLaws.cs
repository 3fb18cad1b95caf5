using System.Diagnostics;
using EitCluster.FiniteElements;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Studies;

namespace EitCluster.Forward;

/// <summary>
/// The pixels' laws, with each field expanded. The same variables then describe the same conductivity in any basis.
/// </summary>
internal sealed class PixelLaws
{
    private const int FewestSites = 8192, MostTrials = 1 << 22;

    private readonly IReadOnlyList<Pixel> pixels;
    private readonly KarhunenLoeve?[] fields;

    /// <param name="mesh">
    /// Any of the study's meshes; for linear elements without a tolerance, the one it runs on.
    /// </param>
    public PixelLaws(Study study, Mesh mesh)
    {
        pixels = study.Pixels;
        fields =
            [.. pixels.Select((pixel, q) => pixel.Law is FieldLaw law ? Expand(pixel, law.Covariance, q + 1) : null)];

        // Format 1 expands a field on the centroids of its linear elements, and stored samples depend on that.
        KarhunenLoeve Expand(Pixel pixel, Covariance covariance, int region)
        {
            if (!study.HasGivenLinearMesh && EvenSites(pixel.Shape, covariance) is { } sites)
                return KarhunenLoeve.Expand(sites, Vectors.Filled(sites.Length, 1), covariance);
            IsMeshFree = false;
            Simplex[] cells = Array.FindAll(mesh.Cells, cell => cell.Region == region);
            RequireRoom(pixel, covariance.Terms, cells.Length);
            return KarhunenLoeve.Expand([.. cells.Select(mesh.Centroid)], [.. cells.Select(mesh.Measure)], covariance);
        }
    }

    /// <summary>Whether another mesh would give the same variables.</summary>
    public bool IsMeshFree { get; private set; } = true;

    public int Variables => Enumerable.Range(0, pixels.Count).Sum(Terms);

    /// <summary>The conductivity that a run samples. A field that is too large, or can reach 0, is refused.</summary>
    public RandomConductivity On(Basis basis) => new(
    [
        .. pixels.Select((pixel, q) =>
        {
            Point[] points = FieldPoints(basis, q);
            RequireRoom(pixel, fields[q]?.Coefficients.Rows, points.Length);
            return Positive(pixel, Expanded(q, fields[q]?.At(points)));
        }),
    ]);

    /// <summary>
    /// The conductivities of a few samples in that one's cells, in much less time and memory than it takes.
    /// </summary>
    /// <param name="samples">Points of the unit cube.</param>
    public double[][] Values(Basis basis, double[][] samples)
    {
        List<double>[] values = Array.ConvertAll(samples, _ => new List<double>());
        for (int q = 0, first = 0; q < pixels.Count; q++)
        {
            // Taking the coefficients for modes sums up the terms before any point is visited.
            Expansion law = Expanded(q, fields[q]?.Coefficients.Copy());
            var sums = new Matrix(samples.Length, law.Cells);
            for (int s = 0; s < samples.Length; s++)
                law.AddTerms(samples[s].AsSpan(first), sums.Row(s));
            sums = fields[q] is { } field ? (field with { Coefficients = sums }).At(FieldPoints(basis, q)) : sums;
            for (int s = 0; s < samples.Length; s++)
                values[s].AddRange(sums.Row(s).ToArray().Select(sum => Conductivity(law, sum)));
            first += law.Terms;
        }

        return [.. values.Select(cells => cells.ToArray())];
    }

    /// <summary>
    /// For each pixel, the conductivity that its law gives one point, at its first variable's quantile.
    /// </summary>
    public double[] Marginals(double[] sample)
    {
        double[] values = new double[pixels.Count];
        for (int q = 0, first = 0; q < pixels.Count; first += Terms(q++))
        {
            Expansion law = Expanded(q, modes: null);
            law.AddTerms(sample.AsSpan(first), values.AsSpan(q, 1));
            values[q] = Conductivity(law, values[q]);
        }

        return values;
    }

    // A uniform field is refused only if it can reach 0 at the points of the basis that is run.
    private static double Conductivity(Expansion law, double sum) =>
        law.IsLogNormal ? Math.Exp(law.Centre + sum) : Math.Max(law.Centre + sum, 1e-12 * law.Centre);

    private static void RequireRoom(Pixel pixel, int? terms, int points)
    {
        if (points > 0 && terms > KarhunenLoeve.MostTerms(points))
        {
            throw pixel.Fault(
                $"{terms:N0} terms at {points:N0} points of the mesh are past the limit of {Limits.FieldValues:N0} for "
                + $"their product. Lower terms to {KarhunenLoeve.MostTerms(points)}, or use a coarser mesh.");
        }
    }

    private static Expansion Positive(Pixel pixel, Expansion field)
    {
        if (pixel.Law is not UniformFieldLaw law)
            return field;
        double reach = Enumerable.Range(0, field.Cells).Max(field.Reach);
        return reach < law.Mean ? field : throw pixel.Fault(
            $"the field can reach 0: with its {field.Terms} terms at their extremes, the conductivity falls to "
            + $"{law.Mean - reach:G3}. Lower sd to {0.99 * law.Sd * law.Mean / reach:G3}, keep fewer terms, or use "
            + "law = \"lognormal-field\".");
    }

    /// <summary>Halton points that fill a shape; null if it is so thin that they miss it.</summary>
    private static Point[]? EvenSites(Shape shape, Covariance covariance)
    {
        (Box box, int wanted) = (shape.Bounds, Math.Max(FewestSites, 8 * (covariance.Terms ?? 0)));
        Point Halton(int k) =>
            box.Min + new Point(box.Width * Reflected(k, 2), box.Height * Reflected(k, 3), box.Depth * Reflected(k, 5));
        Point[] sites = [.. Enumerable.Range(1, MostTrials).Select(Halton).Where(shape.Contains).Take(wanted)];
        return sites.Length < FewestSites / 8 ? null : sites;

        static double Reflected(int k, int radix) => k == 0 ? 0 : (k % radix + Reflected(k / radix, radix)) / radix;
    }

    private int Terms(int q) => fields[q]?.Coefficients.Rows ?? (pixels[q].Law is ConstantLaw ? 0 : 1);

    private Point[] FieldPoints(Basis basis, int q) => fields[q] is null ? [] :
    [
        .. from cell in basis.Mesh.Cells.Index()
           where cell.Item.Region == q + 1
           from point in basis.Mesh.Map(cell.Index, Stiffness.VaryingRule(basis))
           select point.Place,
    ];

    /// <param name="modes">A field's, for variance 1. They are scaled in place.</param>
    private Expansion Expanded(int q, Matrix? modes)
    {
        (bool isLogNormal, double centre, double spread) = pixels[q].Law switch
        {
            ConstantLaw law => (false, law.Value, 0),
            UniformLaw law => (false, (law.Min + law.Max) / 2, (law.Max - law.Min) / 2 / Expansion.UniformReach),
            LogNormalLaw law => (true, law.Mu, law.Sigma),
            UniformFieldLaw law => (false, law.Mean, law.Sd),
            LogNormalFieldLaw law => (true, law.Mu, law.Sigma),
            _ => throw new UnreachableException(),
        };
        modes ??= pixels[q].Law is ConstantLaw ? new Matrix(0, 1) : Matrix.Identity(1);
        Vectors.Scale(spread, modes.Values);
        return new Expansion(isLogNormal, centre, modes, fields[q]?.VarianceKept ?? 1);
    }
}
