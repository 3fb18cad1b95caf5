using System.Diagnostics;

namespace EitCluster.Tests;

/// <summary>A real process that is killed, with its children, when the test lets go of it.</summary>
internal sealed class Command : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(5);

    /// <summary>The commands as users get them: the copies beside the tests are not precompiled.</summary>
    private static readonly string Built = AppContext.BaseDirectory.Replace(
        Path.Combine("tests", "EitCluster.Tests", "bin"), Path.Combine("src", "Coordinator", "bin"));

    private readonly Process process;
    private readonly List<string> output = [];
    private readonly List<string> errors = [];

    public Command(string program, IEnumerable<string> arguments, Action<ProcessStartInfo> configure = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        configure?.Invoke(start);
        process = new Process { StartInfo = start };
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>Standard output so far.</summary>
    public string Output => Join(output);

    /// <summary>Standard error so far.</summary>
    public string Errors => Join(errors);

    public static Command Eit(params string[] arguments) => Product("eit", arguments);

    public static Command Worker(params string[] arguments) => Product("eit-worker", arguments);

    public static Command Product(string name, string[] arguments, Action<ProcessStartInfo> configure = null) =>
        new("dotnet", [Path.Combine(Built, name + ".dll"), .. arguments], configure);

    /// <summary>Waits for the end, and fails the test with the process's own words on any other exit code.</summary>
    public async Task<Command> ExitsWith(int expected)
    {
        await process.WaitForExitAsync().WaitAsync(Patience);
        Assert.True(process.ExitCode == expected, $"Exit code {process.ExitCode}, not {expected}:\n{Output}\n{Errors}");
        return this;
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit();
        process.Dispose();
    }

    private static void Append(List<string> lines, string line)
    {
        lock (lines)
        {
            if (line is not null)
                lines.Add(line);
        }
    }

    private static string Join(List<string> lines)
    {
        lock (lines)
            return string.Join('\n', lines);
    }
}
