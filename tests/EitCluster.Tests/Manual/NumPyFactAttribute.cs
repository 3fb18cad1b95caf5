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

    public static string Python { get; } = PythonWith("numpy");

    /// <summary>The first python3 on the PATH that has a module, or null.</summary>
    public static string PythonWith(string module) => Environment.GetEnvironmentVariable("PATH")
        .Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, "python3"))
        .FirstOrDefault(python => File.Exists(python) && Has(python, module));

    private static bool Has(string python, string module)
    {
        using var process =
            Process.Start(python, ["-c", $"import importlib.util as u; exit(not u.find_spec('{module}'))"]);
        process.WaitForExit();
        return process.ExitCode == 0;
    }
}
