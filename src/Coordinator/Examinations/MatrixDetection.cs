using EitCluster.Coordinator.Reports;
using EitCluster.Detection;
using EitCluster.Forward;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.Arrays;

namespace EitCluster.Coordinator.Examinations;

/// <summary>Detection from a matrix in a file.</summary>
internal static class MatrixDetection
{
    /// <summary>An asymmetry below this comes from rounded digits, and contradicts no stated noise level.</summary>
    private const double RoundedDigits = 1e-9;

    /// <summary>An asymmetry above this is more likely a mistake than noise.</summary>
    private const double Implausible = 0.3;

    public static DetectOutcome Run(DetectRequest request, Action<string> warn)
    {
        Matrix matrix = ArrayFile.Read(request.Input, warn, Expectation.Square);
        MatrixCheck.RequireSquareAndComplete(matrix, request.Input);
        var origin = MatrixOrigin.Of(request, matrix, warn);
        IBackground background = origin.Background;
        Matrix difference = MatrixCheck.AsDifference(matrix, background, request.Input, warn);

        // A product such as BᵀX is asymmetric by round-off, and that is no noise.
        double evident = NoiseModel.LevelFromAsymmetry(difference) is var level and > Spectrum.RoundOff ? level : 0;
        if (evident > Implausible && request.NoiseLevel is null)
        {
            warn($"{request.Input} is far from symmetric, and that is taken for noise of level {evident.Brief()}. "
                + "Check that it is whole, and that its rows and columns list the currents in the same order.");
        }

        if (request.NoiseLevel < evident / 2 && evident > RoundedDigits)
            warn($"--noise-level is {request.NoiseLevel}, but the matrix's asymmetry shows about {evident.Brief()}.");
        (double noise, string noiseSource) =
            request.NoiseLevel is { } given ? (given, "given")
            : origin.Options.NoiseLevel > 0 ? (origin.Options.NoiseLevel, "study")
            : (evident, "asymmetry");

        DetectionOptions options = request.Overriding(origin.Options with { NoiseLevel = noise });
        DetectionResult detection = Detector.Detect(difference, background, options);
        MatrixCheck.WarnIfUnexplained(detection, request.Input, warn);
        return new DetectOutcome(
            request, Path.GetFileName(request.Input), detection, origin.Scene, noiseSource, origin.StudyPath);
    }
}
