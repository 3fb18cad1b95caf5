using System.Diagnostics;

namespace EitCluster.Tests.Cluster;

/// <summary>Steers real processes by what they say and do, never by the clock.</summary>
internal static class Processes
{
    public static Task Says(this Command command, string text) =>
        command.Until(() => command.Errors.Contains(text), $"saying \"{text}\"");

    public static Task Writes(this Command command, string path) =>
        command.Until(() => File.Exists(path), $"writing {path}");

    public static async Task Signal(this Command command, string signal)
    {
        using Command kill = await new Command("sh", ["-c", $"kill -{signal} {command.Id}"]).ExitsWith(0);
    }

    public static async Task Until(this Command command, Func<bool> happened, string what)
    {
        for (var waited = Stopwatch.StartNew(); !happened(); await Task.Delay(20))
        {
            if (command.HasExited || waited.Elapsed > Loopback.Patience)
            {
                // Its last words may still be in the pipe.
                await Task.Delay(1000);
                Assert.True(happened(), $"The process never got as far as {what}:\n{command.Errors}");
            }
        }
    }
}
