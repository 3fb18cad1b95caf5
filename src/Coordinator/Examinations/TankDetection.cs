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
        using var progress = new StageProgress();
        progress.Begin("reading");
        List<string> warnings = [];
        (MeasurementFile file, TankData tank) = Prepared();
        foreach (string warning in warnings.Concat(tank.Warnings).Prepend(tank.Verdict).OfType<string>())
            warn(warning);

        progress.Begin("imaging");
        Shape domain = tank.Background.Domain;
        DetectionOptions options = request.Overriding(DetectRequest.Defaults(domain) with
        {
            NoiseLevel = Relative(tank.Noise * NoiseModel.NormPerDeviation(tank.Difference.Rows)),
            ModelError = request.NoiseLevel is null ? Relative(NoiseModel.SpectralNorm(tank.Unexplained)) : 0,
        });
        DetectionResult detection = Detector.Detect(tank.Difference, tank.Background, options, tank.Fit());
        string source = request.NoiseLevel is null ? tank.NoiseSource : "given";
        var scene = new Scene(domain, [], tank.Electrodes)
        {
            Layers =
            [.. file.Measurements.Body.Backgrounds.Select(known => known.Shape)]
        };
        return new DetectOutcome(request, file.Title, detection, scene, source, Tank: tank)
        {
            Linearised = tank.Linearised(detection.Grid),
            Series = file.Measurements.Series ? TankSeries.Write(request.Folder, tank, detection.Grid, progress) : null,
        };

        // The verdict comes first, so what was said on the way waits for it, or for a refusal that it may explain.
        (MeasurementFile, TankData) Prepared()
        {
            try
            {
                var read = MeasurementFile.Read(request.Input, warnings.Add);
                return (read, TankData.Prepare(read.Measurements, progress.Begin));
            }
            catch (InputException)
            {
                warnings.ForEach(warn);
                throw;
            }
        }

        double Relative(double error) =>
            NoiseModel.SpectralNorm(tank.Difference) is > 0 and var norm ? error / norm : 0;
    }
}
