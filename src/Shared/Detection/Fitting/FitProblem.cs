using EitCluster.Geometry;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection.Fitting;

/// <summary>Data ready to be fitted, wherever they came from.</summary>
/// <param name="Basis">A column for each combination of the background's currents that L is written in.</param>
/// <param name="Estimate">L, near enough to say how large the model's error will be.</param>
internal sealed record FitProblem(FitSpace Space, Matrix Basis, Observation Data, Matrix Estimate)
{
    // The error of the model on each mesh: relative to each eigenvalue of L, and to the largest.
    private const double CoarseError = 0.05;
    private const double CoarseFloor = 1e-5;
    private const double FineError = 0.03;
    private const double FineFloor = 1e-6;

    private const int Passes = 4;

    /// <summary>If the data show one sign only: that sign, and the δ that makes ∓L + δI positive definite.</summary>
    public (int Sign, double Shift)? Definite { get; init; }

    /// <summary>The forward solves that the search may spend on proposals.</summary>
    public required int Budget { get; init; }

    public FitResult Solve()
    {
        SymmetricEigen spectrum = SymmetricEigen.Of(Estimate);
        (Matrix magnitude, double norm) = (spectrum.Map(Math.Abs), spectrum.Values.Max(Math.Abs));
        Observation rough = Data.WithModelError(magnitude, CoarseError, CoarseFloor * norm);
        Observation exact = Data.WithModelError(magnitude, FineError, FineFloor * norm);

        Scattering coarse = Space.CoarseModel(Basis);
        Bounds bounds = BoundsFor(coarse, norm);
        var imaging = new BoundedImage(coarse, rough);
        double guess = Math.Clamp(10 * norm / Basis.TransposeTimes(Space.InteriorGram() * Basis).FrobeniusNorm, 1e-12, 1);
        double[] image = imaging.Fit(new double[bounds.Upper.Length], guess, bounds, Passes);

        var fine = new FitMesh(Space.Coarse.Mesh.Refined());
        var fit = new OutlineFit(Space.Model(fine, Basis), exact);
        Explanation best = new InclusionSearch(fit, Budget).Run(Starts(image));
        best = fit.Refine(best.Inclusions, 20);

        // The outlines' contrasts are the caps, which an image of free cells cannot find for itself.
        double[] contrasts = [0, .. best.Phantom.Contrasts];
        Bounds capped = bounds.Capped(contrasts.Min(), contrasts.Max());
        image = best.Inclusions.Length == 0 ? new double[image.Length] : imaging.Fit(image, contrasts.Max(Math.Abs), capped, passes: 1);
        return new FitResult(Space, image, [.. best.Inclusions.Select(InWorld)])
        {
            Difference = Packed.Unpack(best.Field.Difference, Basis.Columns),
            Misfit = Math.Sqrt(best.Residual.SumOfSquares() / Math.Max(1, best.Residual.Length)),
            Explained = best.Inclusions.Length == 0 ? 0 : 1 - best.Residual.SumOfSquares() / exact.Values.SumOfSquares(),
        };
    }

    private Bounds BoundsFor(Scattering coarse, double norm)
    {
        Bounds bounds = Bounds.Physical(coarse.Mesh.Mesh);
        if (Definite is not (int sign, double shift))
            return bounds;
        Matrix signal = (-sign * Estimate).PlusDiagonal(_ => shift + 1e-4 * norm);
        return bounds.Monotone(coarse.Solve(new double[coarse.Mesh.Areas.Length]), DenseCholesky.Factor(signal), sign);
    }

    /// <summary>The image read boldly, with hills kept apart, and cautiously if that gives fewer of them.</summary>
    private IEnumerable<Inclusion[]> Starts(double[] image) =>
        ((double[])[0.8, 0.4]).Select(saddle => Segmentation.Of(Space.Coarse, image, saddle))
            .DistinctBy(start => start.Length);

    private FoundInclusion InWorld(Inclusion inclusion) =>
        new(new Polygon([.. inclusion.Outline(128).Select(Space.Frame.Global)]), Contrast.Ratio(inclusion.TypicalContrast));
}
