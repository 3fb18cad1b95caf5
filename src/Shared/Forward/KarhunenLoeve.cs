using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Studies;

namespace EitCluster.Forward;

/// <summary>The leading terms of a field of variance 1 that is constant in each cell.</summary>
/// <param name="Modes">Row k holds √λₖ φₖ, with λ descending and the φₖ orthonormal over the cells' area.</param>
/// <param name="VarianceKept">Σ λₖ over the area: the variance of the truncated field, averaged over the cells.</param>
/// <remarks>
/// The correlation matrix C of all the cells is never formed. A pivoted Cholesky factor on a thousand or more landmark
/// cells gives rough eigenvectors Ω, and the Nyström approximation CΩ(ΩᵀCΩ)⁻¹ΩᵀC carries them to every cell and
/// sharpens them. It lies below C, so no cell gets more variance than was asked for.
/// </remarks>
internal sealed record KarhunenLoeve(Matrix Modes, double VarianceKept)
{
    public const double DefaultVarianceKept = 0.99;

    private const int FewestLandmarks = 1024;
    private const int CellsAtOnce = 192;

    // Terms that together hold less of the variance than this would be mostly round-off.
    private const double Negligible = 1e-10;

    /// <summary>The most terms that this many cells may have.</summary>
    public static int MostTerms(int cells) => Math.Min(Limits.FieldTerms, Limits.FieldValues / cells);

    /// <summary>Gives fewer terms than asked for if the cells are fewer, or if the rest are negligible.</summary>
    public static KarhunenLoeve Expand(Point[] centroids, double[] areas, Covariance covariance)
    {
        if (covariance.Terms is int wanted)
            return Leading(centroids, areas, covariance, wanted, enough: double.PositiveInfinity);
        int most = Math.Min(centroids.Length, MostTerms(centroids.Length));
        for (int terms = Math.Min(32, most); ; terms = Math.Min(2 * terms, most))
        {
            KarhunenLoeve expansion = Leading(centroids, areas, covariance, terms, DefaultVarianceKept);
            if (expansion.VarianceKept >= DefaultVarianceKept || terms == most)
                return expansion;
        }
    }

    private static KarhunenLoeve Leading(Point[] cells, double[] areas, Covariance covariance, int terms, double enough)
    {
        double area = areas.Sum();
        double[] roots = Array.ConvertAll(areas, part => Math.Sqrt(part / area));
        int rank = terms + Math.Min(terms + 32, 256);
        Landmark[] landmarks = Landmark.Spread(cells, areas, Math.Max(FewestLandmarks, 2 * rank));
        Point[] places = Array.ConvertAll(landmarks, landmark => landmark.Place);
        double[] weights = Array.ConvertAll(landmarks, landmark => Math.Sqrt(landmark.Area / area));

        var coarse = new Matrix(places.Length, places.Length);
        Correlate(covariance, places, weights, places, weights, coarse);

        // With this choice of Ω, ΩᵀCΩ is near the identity however fast the eigenvalues fall.
        Matrix rough = PrincipalComponents.LowRankFactor(coarse, Negligible, rank);
        Matrix omega = DenseCholesky.Factor(rough.TimesTranspose(rough)).Solve(rough);
        omega = DenseCholesky.Factor((omega * coarse).TimesTranspose(omega)).Whiten(omega);

        var factor = new Matrix(omega.Rows, cells.Length);
        var block = new Matrix(places.Length, CellsAtOnce);
        for (int first = 0; first < cells.Length; first += CellsAtOnce)
        {
            Range part = first..Math.Min(cells.Length, first + CellsAtOnce);
            Correlate(covariance, places, weights, cells[part], roots[part], block);
            MatrixProduct.Add(1, omega, block.View[.., ..(part.End.Value - first)], factor.View[.., part]);
        }

        var eigen = SymmetricEigen.Of(factor.TimesTranspose(factor));
        (int count, double kept) = (0, 0);
        while (count < Math.Min(terms, factor.Rows) && kept < enough)
            kept += eigen.Values[count++];
        Matrix modes = eigen.Vectors.Slice(.., ..count).TransposeTimes(factor);
        for (int k = 0; k < count; k++)
            TensorPrimitives.Divide(modes.Row(k), roots, modes.Row(k));
        return new KarhunenLoeve(modes, Math.Min(1, kept));
    }

    /// <summary>A row for each landmark, and a column for each cell, times the weights of both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Correlate(
        Covariance covariance, Point[] landmarks, double[] weights, Point[] cells, double[] roots, Matrix result)
    {
        double[] squares = new double[cells.Length];
        for (int i = 0; i < landmarks.Length; i++)
        {
            Span<double> row = result.Row(i)[..cells.Length];
            for (int j = 0; j < cells.Length; j++)
                squares[j] = (cells[j] - landmarks[i]).LengthSquared;
            covariance.Correlate(squares, row);
            for (int j = 0; j < row.Length; j++)
                row[j] *= weights[i] * roots[j];
        }
    }
}
