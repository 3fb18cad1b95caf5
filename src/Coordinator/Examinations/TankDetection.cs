using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Detection;
using EitCluster.Geometry;
using EitCluster.Instruments;
using EitCluster.Reading;

namespace EitCluster.Coordinator.Examinations;

/// <summary>
/// Detection from a measurement file. The paper's tests see the subspace that the data cover; the fit sees all.
/// </summary>
internal static class TankDetection
{
    public static DetectOutcome Run(DetectRequest request, Action<string> warn)
    {
        if (request.Study is not null)
            throw new InputException("--study goes with a matrix. A measurement file describes its own tank.");
        var file = MeasurementFile.Read(request.Input, warn);
        var tank = TankData.Prepare(file.Measurements);
        foreach (string warning in tank.Warnings)
            warn(warning);

        Shape domain = tank.Background.Domain;
        DetectionOptions options = request.Overriding(DetectRequest.Defaults(domain) with
        {
            NoiseLevel = Relative(tank.Noise * NoiseModel.NormPerDeviation(tank.Difference.Rows)),
            ModelError = request.NoiseLevel is null ? Relative(NoiseModel.SpectralNorm(tank.Unexplained)) : 0,
        });
        DetectionResult detection = Detector.Detect(tank.Difference, tank.Background, options, tank.Fit());
        string source = request.NoiseLevel is null ? tank.NoiseSource : "given";
        var scene = new Scene(domain, [], tank.Electrodes);
        return new DetectOutcome(request, file.Title, detection, scene, source, Tank: tank);

        double Relative(double error) =>
            NoiseModel.SpectralNorm(tank.Difference) is > 0 and var norm ? error / norm : 0;
    }
}
