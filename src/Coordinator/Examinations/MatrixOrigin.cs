using EitCluster.Adaptivity;
using EitCluster.Coordinator.Reports.Figures;
using EitCluster.Coordinator.Results;
using EitCluster.Coordinator.Runs;
using EitCluster.Detection;
using EitCluster.Forward;
using EitCluster.Geometry;
using EitCluster.LinearAlgebra;
using EitCluster.Reading.StudyFiles;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Examinations;

/// <summary>The body and the currents that a matrix belongs to, and the settings that come with them.</summary>
/// <param name="Scene">Without a study's pixels, since the matrix need not be of them.</param>
/// <param name="StudyPath">Null for the unit disk with Fourier currents.</param>
internal sealed record MatrixOrigin(
    IBackground Background, DetectionOptions Options, Scene Scene, string? StudyPath = null)
{
    /// <summary>The study that was named; else that of the run whose folder holds the matrix; else the disk.</summary>
    public static MatrixOrigin Of(DetectRequest request, Matrix matrix, Action<string> warn)
    {
        if (request.Study is { } named)
        {
            Study study = StudyReader.Read(named, warn);
            return study.Currents == matrix.Rows
                ? Of(study, named, noise: null)
                : throw new InputException(
                    $"{request.Input}: the matrix has {matrix.Rows} rows, but {named} has {study.Currents} currents.");
        }

        string folder = Path.GetDirectoryName(Path.GetFullPath(request.Input))!;
        if (Path.GetFileName(request.Input).StartsWith("ntd_", StringComparison.Ordinal)
            && OutputFolder.RunThatOwns(folder) is { } run
            && Path.GetRelativePath(".", Path.Combine(run, StudyWriter.FileName)) is var path
            && StudyReader.Read(path) is var own && own.Currents == matrix.Rows)
        {
            return Of(own, path, run == folder ? null : own.Noise);
        }

        var disk = new DiskBackground(Disk.Unit, 1, MatrixCheck.Frequencies(matrix, request.Input));
        return new MatrixOrigin(disk, DetectRequest.Defaults(disk.Domain), new Scene(disk.Domain, []));
    }

    private static MatrixOrigin Of(Study study, string path, NoiseSettings? noise)
    {
        // A run's own mesh gives its images again, and needs no Gmsh.
        string folder = Path.GetDirectoryName(Path.GetFullPath(path))!;
        MeshChoice? stored = Path.GetFileName(path) == StudyWriter.FileName && StudyWriter.Wrote(path)
            && MeshArchive.In(folder) is [var name] ? MeshArchive.Read(folder, name) : null;
        (Discretisation body, _, RandomConductivity conductivity, _, _) = MeshedStudy.Of(study, stored);
        var contrast = ContrastConditions.Of(conductivity, body);
        var options = DetectionOptions.Of(study.Detection, contrast.Anomaly, noise);
        return new MatrixOrigin(body.Background, options, Scene.Of(study with { Pixels = [] }), path);
    }
}
