using System.Diagnostics;

namespace EitCluster.Tests.Manual;

/// <summary>A test that is skipped where no Python has NumPy.</summary>
public sealed class NumPyFactAttribute : FactAttribute
{
    public NumPyFactAttribute()
    {
        if (Python is null)
            Skip = "No python3 on the PATH has NumPy.";
    }

    public static string Python { get; } = Environment.GetEnvironmentVariable("PATH")
        .Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, "python3"))
        .FirstOrDefault(python => File.Exists(python) && HasNumPy(python));

    private static bool HasNumPy(string python)
    {
        using var process = Process.Start(python, ["-c", "import importlib.util as u; exit(not u.find_spec('numpy'))"]);
        process.WaitForExit();
        return process.ExitCode == 0;
    }
}
