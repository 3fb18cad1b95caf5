using System.ComponentModel;
using System.Diagnostics;
using EitCluster.Reading;
using EitCluster.Reading.Toml;
using EitCluster.Shell;

namespace EitCluster.SolidMeshing;

/// <summary>Gmsh ran, and gave no mesh or a useless one. Other sizes may fare better.</summary>
internal sealed class GmshFailedException(string message) : Exception(message);

/// <summary>Runs Gmsh as a program of its own, in a private folder, on a script that holds only numbers.</summary>
/// <param name="Program">A full path.</param>
/// <param name="Patience">How long it may take; null leaves that to the size of the job.</param>
internal sealed record GmshProcess(string Program, TimeSpan? Patience = null)
{
    public const string ProgramVariable = "EIT_GMSH", PatienceVariable = "EIT_GMSH_TIMEOUT";

    private const string Install =
        "Install it (apt install gmsh, conda install -c conda-forge gmsh, or from gmsh.info) "
        + $"and put it on the PATH, or set {ProgramVariable} to the program. A study with its own mesh needs no Gmsh.";

    private const string Script = "body.geo", Output = "body.msh";

    // One thread, for with more the mesh differs from run to run.
    private static readonly string[] Arguments =
        [Script, "-3", "-nt", "1", "-v", "1", "-format", "msh41", "-bin", "-save_all", "-o", Output];

    /// <summary>The one that the environment names.</summary>
    public static GmshProcess Find(Func<string, string?>? environment = null)
    {
        environment ??= Environment.GetEnvironmentVariable;
        string? named = environment(ProgramVariable)?.Trim().Trim('"') is { Length: > 0 } text ? text : null;
        string[] folders = (environment("PATH") ?? "").Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries);
        IEnumerable<string> places = named is null || named == Path.GetFileName(named)
            ? folders.Select(folder => Path.Join(folder, named ?? "gmsh")).Append(named ?? "")
            : [named, Path.Join(named, "gmsh")];
        string[] endings = OperatingSystem.IsWindows() ? [".exe", ".bat", ""] : [""];
        string program =
            places.SelectMany(place => endings.Select(ending => place + ending)).FirstOrDefault(File.Exists)
            ?? throw new RunFailedException(named is null
                ? $"3-D shapes are meshed by Gmsh, and there is no gmsh on the PATH. {Install}"
                : $"{ProgramVariable} is \"{named}\", and there is no such program. Set it to the path of Gmsh, or "
                    + "unset it to use the gmsh on the PATH.");
        double? seconds = environment(PatienceVariable) is { Length: > 0 } given
            ? Math.Min(Setting.OfOption(PatienceVariable, given).Positive(), 1e6)
            : null;
        return new GmshProcess(Path.GetFullPath(program), seconds is null ? null : TimeSpan.FromSeconds(seconds.Value));
    }

    /// <summary>The mesh file that the script makes.</summary>
    /// <param name="ample">Far longer than it should take.</param>
    public byte[] Mesh(string script, TimeSpan ample)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("eit-gmsh-");
        using var gmsh = new Process { StartInfo = StartIn(folder.FullName) };

        // A signal ends this process without unwinding it.
        void Clear(object? sender, EventArgs e) => End(gmsh, folder);
        AppDomain.CurrentDomain.ProcessExit += Clear;
        try
        {
            File.WriteAllText(Path.Join(folder.FullName, Script), script);
            string complaint = Run(gmsh, Patience ?? ample);
            string output = Path.Join(folder.FullName, Output);
            return gmsh.ExitCode switch
            {
                0 when File.Exists(output) => InputFile.Read(output, Limits.MeshFileBytes),
                130 => throw new OperationCanceledException(),
                126 or 127 => throw new RunFailedException($"{Program} cannot be started. {complaint} {Install}"),
                0 => throw new GmshFailedException($"It wrote no mesh. {complaint}".Trim()),
                int code => throw new GmshFailedException($"It ended with code {code}. {complaint}".Trim()),
            };
        }
        finally
        {
            AppDomain.CurrentDomain.ProcessExit -= Clear;
            End(gmsh, folder);
        }
    }

    private ProcessStartInfo StartIn(string folder) => new(Program, Arguments)
    {
        WorkingDirectory = folder,
        RedirectStandardInput = true,
        RedirectStandardOutput = true,
        RedirectStandardError = true,

        // Gmsh would otherwise read the options that its user has saved.
        Environment = { ["GMSH_HOME"] = folder, ["OMP_NUM_THREADS"] = "1" },
    };

    /// <returns>The first error that it printed, or else its last line.</returns>
    private string Run(Process gmsh, TimeSpan patience)
    {
        (string? error, string last) = (null, "");
        void Hear(object sender, DataReceivedEventArgs line)
        {
            if (line.Data?.Trim() is { Length: > 0 } text)
                (error, last) = (error ?? (text.Contains("Error", StringComparison.Ordinal) ? text : null), text);
        }

        gmsh.OutputDataReceived += Hear;
        gmsh.ErrorDataReceived += Hear;
        try
        {
            gmsh.Start();
        }
        catch (Win32Exception e)
        {
            string cause = new Win32Exception(e.NativeErrorCode).Message;
            throw new RunFailedException($"{Program} cannot be started: {cause}. {Install}", e);
        }

        gmsh.StandardInput.Close();
        gmsh.BeginOutputReadLine();
        gmsh.BeginErrorReadLine();
        if (!gmsh.WaitForExit(patience))
        {
            throw new RunFailedException(
                $"Gmsh ({Program}) gave no mesh in {patience.TotalSeconds:0.#} s, and was stopped. It "
                + "can hang on shapes "
                + $"that nearly touch: let them touch exactly, or part them. If it only needs longer, set "
                + $"{PatienceVariable} to more seconds; to try another Gmsh, set {ProgramVariable}.");
        }

        // The last lines may still be on their way. A program that it left running could hold the pipes for ever.
        gmsh.WaitForExitAsync().Wait(TimeSpan.FromSeconds(2));
        return (error ?? last) is { Length: > 0 } said ? $"It said: \"{said.Shortened(200)}\"." : "";
    }

    private static void End(Process gmsh, DirectoryInfo folder)
    {
        try
        {
            gmsh.Kill(entireProcessTree: true);
            gmsh.WaitForExit(TimeSpan.FromSeconds(5));
        }
        catch (InvalidOperationException)
        {
            // It never started.
        }

        try
        {
            folder.Delete(recursive: true);
        }
        catch (IOException)
        {
            // The other thread has cleared it, or Windows still holds a file. Neither must hide the outcome.
        }
    }
}
