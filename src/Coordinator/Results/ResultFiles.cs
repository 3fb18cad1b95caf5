using EitCluster.Coordinator.Reports;
using EitCluster.Coordinator.Runs;
using EitCluster.LinearAlgebra;
using EitCluster.Meshing;
using EitCluster.Storage;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Results;

/// <summary>A run's output folder. Files of other names in it are left alone.</summary>
internal static class ResultFiles
{
    private const string MeshFile = "mesh.msh", NoisyFolder = "noisy";

    /// <summary>Users may well call their own files <c>study.toml</c> or <c>mesh.msh</c>.</summary>
    public static void RequireNothingInTheWay(string folder)
    {
        string study = Path.Combine(folder, StudyWriter.FileName);
        if (File.Exists(study) && StudyWriter.Wrote(study))
            return;
        string[] names =
            [StudyWriter.FileName, MeshFile, VtkFiles.Mesh, StudyWriter.MeshFileName, StudyWriter.TableFileName,
                "report.html", "summary.json"];
        if (names.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists) is { } own)
            throw new InputException($"{own} is not from a run, and a run would overwrite it. Choose another --out.");
    }

    /// <summary>The summary comes last, so that whoever waits for it finds the rest in place.</summary>
    public static void Write(string folder, RunResult result)
    {
        string[] names = [.. result.Study.Pixels.Select(pixel => pixel.Name)];
        StudyWriter.Write(folder, result.Study);
        AtomicFile.WriteText(
            Path.Combine(folder, MeshFile), file => GmshWriter.Write(file, result.Plan.Body.Mesh, names));
        VtkFiles.WriteMesh(folder, result.Plan.Body.Mesh);
        WriteMatrix(folder, "ntd_expected", result.Expected);
        WriteMatrix(folder, "ntd_standard_error", result.Sampling.Estimate.StandardError);
        WriteMatrix(folder, "ntd_deviation", result.Deviation.Entries);
        WriteMatrix(folder, "ntd_sfem", result.Sfem.Solution?.Map);
        Write(folder, new DetectedMap(result.Difference, result.Detection));
        if (result.Noisy is { } noisy)
            Write(Path.Combine(folder, NoisyFolder), noisy);
        else
            RemoveEarlierNoise(folder);
        foreach (string stale in MeshArchive.In(folder).Where(name => name != result.Plan.Meshed.Archive?.Name))
            File.Delete(Path.Combine(folder, stale));
        RunReport.Write(folder, result);
        JsonFile.Write(Path.Combine(folder, "summary.json"), RunSummary.Of(result));
    }

    private static void Write(string folder, DetectedMap map)
    {
        WriteMatrix(folder, "ntd_difference", map.Difference);
        DetectionFiles.Write(folder, map.Detection);
    }

    /// <summary>With no matrix, removes an earlier run's, which would pass for this one's.</summary>
    private static void WriteMatrix(string folder, string name, Matrix? matrix)
    {
        (string npy, string csv) = (Path.Combine(folder, name + ".npy"), Path.Combine(folder, name + ".csv"));
        if (matrix is null)
        {
            File.Delete(npy);
            File.Delete(csv);
            return;
        }

        NpyFile.Write(npy, matrix);
        CsvFile.Write(csv, matrix);
    }

    /// <summary>What a run writes under <c>noisy/</c> has a namesake one folder up.</summary>
    private static void RemoveEarlierNoise(string folder)
    {
        string noisy = Path.Combine(folder, NoisyFolder);
        if (!Directory.Exists(noisy))
            return;
        foreach (string file in Directory.GetFiles(noisy, "*", SearchOption.AllDirectories))
        {
            if (File.Exists(Path.Combine(folder, Path.GetRelativePath(noisy, file))))
                File.Delete(file);
        }

        if (!Directory.EnumerateFiles(noisy, "*", SearchOption.AllDirectories).Any())
            Directory.Delete(noisy, recursive: true);
    }
}
