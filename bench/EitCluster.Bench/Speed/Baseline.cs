using System.CommandLine;
using System.Diagnostics;
using EitCluster.Meshing;
using EitCluster.Storage;

namespace EitCluster.Bench.Speed;

/// <summary>
/// The yardstick: a program that takes a Gmsh 2.2 mesh, solves each sample in full, and ends its output with
/// <c>samples_per_second_per_core X</c>.
/// </summary>
internal sealed class Baseline(string program)
{
    public static Option<string> Option { get; } = new("--baseline")
    {
        HelpName = "PROGRAM",
        Description = "The baseline solver. It is run on the same mesh.",
        Required = true,
    };

    public static Baseline From(ParseResult parsed) => new(parsed.GetRequiredValue(Option));

    public double SecondsPerSample(Mesh mesh)
    {
        string file = Path.GetTempFileName();
        try
        {
            string[] names = [.. Enumerable.Range(1, mesh.Cells.Max(t => t.Region)).Select(q => $"{q}")];
            AtomicFile.WriteText(file, text => GmshWriter.Write(text, mesh, names));
            using Process run = Process.Start(new ProcessStartInfo(program, [file]) { RedirectStandardOutput = true })!;
            string output = run.StandardOutput.ReadToEnd();
            run.WaitForExit();
            return run.ExitCode == 0
                ? 1 / double.Parse(output.Split(' ')[^1])
                : throw new InvalidOperationException($"{program} ended with the exit code {run.ExitCode}.");
        }
        finally
        {
            File.Delete(file);
        }
    }
}
