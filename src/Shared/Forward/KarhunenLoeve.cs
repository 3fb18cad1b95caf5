using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Studies;

namespace EitCluster.Forward;

/// <summary>The leading terms of a field of variance 1, as functions that can be taken at any point.</summary>
/// <param name="Coefficients">Row k combines the correlations with the landmarks into term k.</param>
/// <param name="VarianceKept">Σ λₖ over the measure: the variance of the truncated field, on average.</param>
/// <remarks>
/// The correlation matrix C of all the sites is never formed. A pivoted Cholesky factor on a thousand or more landmark
/// sites gives rough eigenvectors Ω, and the Nyström approximation CΩ(ΩᵀCΩ)⁻¹ΩᵀC carries them to every point and
/// sharpens them. It lies below C, so no point gets more variance than was asked for.
/// </remarks>
internal sealed record KarhunenLoeve(Covariance Covariance, Point[] Landmarks, Matrix Coefficients, double VarianceKept)
{
    public const double DefaultVarianceKept = 0.99;

    private const int FewestLandmarks = 1024;
    private const int CellsAtOnce = 192;

    // Terms that together hold less of the variance than this would be mostly round-off.
    private const double Negligible = 1e-10;

    /// <summary>The most terms that this many cells may have.</summary>
    public static int MostTerms(int cells) => Math.Min(Limits.FieldTerms, Limits.FieldValues / cells);

    /// <summary>Gives fewer terms than asked for if the sites are fewer, or if the rest are negligible.</summary>
    /// <param name="areas">The share of the pixel that each site stands for, in any unit.</param>
    public static KarhunenLoeve Expand(Point[] sites, double[] areas, Covariance covariance)
    {
        if (covariance.Terms is int wanted)
            return Leading(sites, areas, covariance, wanted, enough: double.PositiveInfinity);
        int most = Math.Min(sites.Length, MostTerms(sites.Length));
        for (int terms = Math.Min(32, most); ; terms = Math.Min(2 * terms, most))
        {
            KarhunenLoeve expansion = Leading(sites, areas, covariance, terms, DefaultVarianceKept);
            if (expansion.VarianceKept >= DefaultVarianceKept || terms == most)
                return expansion;
        }
    }

    /// <summary>Row k holds √λₖ φₖ at the points, with λ descending and the φₖ orthonormal over the pixel.</summary>
    public Matrix At(Point[] points) =>
        Combined(Covariance, Coefficients, Landmarks, Vectors.Filled(points.Length, 1), points);

    private static KarhunenLoeve Leading(Point[] cells, double[] areas, Covariance covariance, int terms, double enough)
    {
        double area = areas.Sum();
        double[] roots = Array.ConvertAll(areas, part => Math.Sqrt(part / area));
        int rank = terms + Math.Min(terms + 32, 256);
        Landmark[] landmarks = Landmark.Spread(cells, areas, Math.Max(FewestLandmarks, 2 * rank));
        Point[] places = Array.ConvertAll(landmarks, landmark => landmark.Place);
        double[] weights = Array.ConvertAll(landmarks, landmark => Math.Sqrt(landmark.Area / area));

        var coarse = new Matrix(places.Length, places.Length);
        Correlate(covariance, places, places, weights, coarse);
        for (int i = 0; i < places.Length; i++)
            Vectors.Scale(weights[i], coarse.Row(i));

        // With this choice of Ω, ΩᵀCΩ is near the identity however fast the eigenvalues fall.
        Matrix rough = PrincipalComponents.LowRankFactor(coarse, Negligible, rank);
        Matrix omega = DenseCholesky.Factor(rough.TimesTranspose(rough)).Solve(rough);
        omega = DenseCholesky.Factor((omega * coarse).TimesTranspose(omega)).Whiten(omega);

        for (int k = 0; k < omega.Rows; k++)
            TensorPrimitives.Multiply(omega.Row(k), weights, omega.Row(k));
        Matrix factor = Combined(covariance, omega, places, roots, cells);
        var eigen = SymmetricEigen.Of(factor.TimesTranspose(factor));
        (int count, double kept) = (0, 0);
        while (count < Math.Min(terms, factor.Rows) && kept < enough)
            kept += eigen.Values[count++];
        Matrix coefficients = eigen.Vectors.Slice(.., ..count).TransposeTimes(omega);
        return new KarhunenLoeve(covariance, places, coefficients, Math.Min(1, kept));
    }

    /// <summary>Combinations of the correlations with the landmarks, with a weighted column for each point.</summary>
    private static Matrix Combined(
        Covariance covariance, Matrix rows, Point[] landmarks, double[] roots, Point[] points)
    {
        var result = new Matrix(rows.Rows, points.Length);
        Dedicated.For((points.Length + CellsAtOnce - 1) / CellsAtOnce, () =>
        {
            var block = new Matrix(landmarks.Length, CellsAtOnce);
            return batch =>
            {
                Range part = (batch * CellsAtOnce)..Math.Min(points.Length, (batch + 1) * CellsAtOnce);
                Correlate(covariance, landmarks, points[part], roots[part], block);
                MatrixProduct.Add(
                    1, rows, block.View[.., ..(part.End.Value - part.Start.Value)], result.View[.., part]);
            };
        });
        return result;
    }

    /// <summary>A row for each landmark, and a weighted column for each point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Correlate(
        Covariance covariance, Point[] landmarks, Point[] cells, double[] roots, Matrix result)
    {
        double[] squares = new double[cells.Length];
        for (int i = 0; i < landmarks.Length; i++)
        {
            Span<double> row = result.Row(i)[..cells.Length];
            for (int j = 0; j < cells.Length; j++)
                squares[j] = (cells[j] - landmarks[i]).LengthSquared;
            covariance.Correlate(squares, row);
            for (int j = 0; j < row.Length; j++)
                row[j] *= roots[j];
        }
    }
}
