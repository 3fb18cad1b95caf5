using System.CommandLine;
using System.Diagnostics;
using EitCluster.Adaptivity;
using EitCluster.Meshing;
using EitCluster.Storage;
using EitCluster.Studies;

namespace EitCluster.Bench.Speed;

/// <summary>
/// The yardstick: a program that solves each sample in full, and ends its output with
/// <c>samples_per_second_per_core X</c>. It takes a linear Gmsh 2.2 mesh, or the word <c>three-balls</c> for its own
/// quartic mesh of that study.
/// </summary>
internal sealed class Baseline(string program)
{
    public static Option<string> Option { get; } = new("--baseline")
    {
        HelpName = "PROGRAM",
        Description = "The baseline solver.",
        Required = true,
    };

    public static Baseline From(ParseResult parsed) => new(parsed.GetRequiredValue(Option));

    /// <summary>Times one sample of a study: in the plane on 33,000 nodes, and in space of three-balls.</summary>
    public Func<double> Timer(Study study)
    {
        if (study.Dimension == 3)
            return () => SecondsPerSample("three-balls");
        Mesh mesh = StudyMeshes.Given(study.MeshTolerance is null ? study : study.Linear());
        return () =>
        {
            string file = Path.GetTempFileName();
            try
            {
                AtomicFile.WriteText(
                    file, text => GmshWriter.Write(text, mesh, [.. study.Pixels.Select((_, q) => $"{q + 1}")]));
                return SecondsPerSample(file);
            }
            finally
            {
                File.Delete(file);
            }
        };
    }

    private double SecondsPerSample(string argument)
    {
        using Process run = Process.Start(new ProcessStartInfo(program, [argument]) { RedirectStandardOutput = true })!;
        string output = run.StandardOutput.ReadToEnd();
        run.WaitForExit();
        return run.ExitCode == 0
            ? 1 / double.Parse(output.Split(' ')[^1])
            : throw new InvalidOperationException($"{program} ended with the exit code {run.ExitCode}.");
    }
}
