using System.Text.Json;
using EitCluster.Studies;

namespace EitCluster.Coordinator.Results;

/// <summary>Keeps <c>eit detect</c> from writing over a run's results, which have the same file names.</summary>
internal static class OutputFolder
{
    public static void RequireFree(string folder)
    {
        string summary = Path.Combine(folder, "summary.json");
        bool taken = File.Exists(summary) ? !IsFromDetect(summary) : File.Exists(Path.Combine(folder, "report.html"));
        if (taken || RunThatOwns(folder) is not null)
        {
            throw new InputException(
                $"{folder}: this folder holds other results, which would be overwritten. Choose another with --out.");
        }
    }

    /// <summary>The output folder of a run, if that is this folder or, for <c>noisy/</c>, its parent.</summary>
    public static string? RunThatOwns(string folder)
    {
        var directory = new DirectoryInfo(folder);
        string candidate = (directory.Name == "noisy" ? directory.Parent! : directory).FullName;
        string study = Path.Combine(candidate, StudyWriter.FileName);
        return File.Exists(study) && StudyWriter.Wrote(study) ? candidate : null;
    }

    private static bool IsFromDetect(string summary)
    {
        try
        {
            using var json = JsonDocument.Parse(File.ReadAllBytes(summary));
            return json.RootElement is { ValueKind: JsonValueKind.Object } root
                && root.TryGetProperty("command", out JsonElement command)
                && command.ToString() == "detect";
        }
        catch (JsonException)
        {
            return false;
        }
    }
}
