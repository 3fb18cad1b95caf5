using EitCluster.Fitting;
using EitCluster.Forward;
using EitCluster.Imaging;
using EitCluster.LinearAlgebra;

namespace EitCluster.Detection;

/// <summary>Finds the anomaly from L = Λ(σ) − Λ(σ₀), the same way for a run and for a matrix from a file.</summary>
internal static class Detector
{
    /// <param name="fit">A fit to richer data than L, if there are any; by default L is fitted.</param>
    public static DetectionResult Detect(
        Matrix difference, IBackground background, DetectionOptions options, FitResult? fit = null)
    {
        var grid = new ImageGrid(background.Domain, options.Grid);
        var spectrum = Spectrum.Of(difference, Math.Max(options.NoiseLevel, options.ModelError), grid.Dimension);
        double deviation = spectrum.Floor * spectrum.Norm / NoiseModel.NormPerDeviation(background.Currents);
        Task<FittedShapes> fitting = Dedicated.Run(() =>
            FittedShapes.On(grid, fit ?? BoundedFit.Of(difference.Symmetrised(), background, deviation)));
        if (spectrum.Norm == 0)
            return Nothing(options, spectrum, fitting.Result);

        var gradients = new ModeGradients(background, spectrum, grid);
        int cutoff = Math.Min(options.Cutoff ?? spectrum.Rank, background.Currents);
        var factorization = Factorization.Of(gradients, cutoff);

        // The theorems ask for α < 1 of a resistive anomaly, and allow β = α there and β = α/(1 + α) otherwise.
        bool resistive = spectrum.Sign == AnomalySign.Resistive;
        double alpha = options.Contrast ?? CautiousContrast(factorization.Polarisability, resistive, grid.Dimension);
        alpha = resistive ? Math.Min(alpha, 1) : alpha;
        double beta = resistive ? alpha : alpha / (1 + alpha);
        var balls = TestBalls.For(background, options.BallRadius);
        var monotonicity = Monotonicity.Of(spectrum, grid, balls, resistive ? 1 - alpha : 1 + alpha);

        // When all is noise there is nothing to enclose, and the balls show where an anomaly could hide.
        bool indefinite = spectrum.Rank > 0 && (options.Indefinite || spectrum.Sign == AnomalySign.Both);
        Image<bool> outerBound = indefinite
            ? IndefiniteMonotonicity.Enclosure(gradients, factorization)
            : monotonicity.LargestBeta.Where(largest => largest >= beta);
        return new DetectionResult(
            options, spectrum, cutoff, alpha, beta, indefinite, factorization.Indicator, factorization.Mask,
            monotonicity.LargestBeta, outerBound, monotonicity.NonlinearMask, fitting.Result);
    }

    /// <summary>
    /// The α of a disk or ball with half the polarisability dα/(d ± α) that the data show. Too low an α only loosens
    /// the outer bound, whereas too high a one cuts into the anomaly.
    /// </summary>
    private static double CautiousContrast(double polarisability, bool resistive, int d)
    {
        double half = Math.Min(polarisability / 2, d / (d + 1.0));
        return d * half / (resistive ? d + half : d - half);
    }

    private static DetectionResult Nothing(DetectionOptions options, Spectrum spectrum, FittedShapes shapes)
    {
        ImageGrid grid = shapes.Labels.Grid;
        (Image<double> zero, Image<bool> empty) = (grid.Indicator(_ => 0), grid.Mask(_ => false));
        return new DetectionResult(
            options, spectrum, 0, options.Contrast ?? 0, 0, false, zero, empty, zero, empty, empty, shapes);
    }
}
